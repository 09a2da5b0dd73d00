import { elapsedSince } from '../records/clock'
import { messageOf } from '../records/notices'
import type { SpanEntry } from '../records/record'
import { withoutQueries } from '../redaction/queries'
import { cutText, MAX_KEY_LENGTH } from '../values/limits'
import { observe } from './observe'
import type { WideEvent } from './wide-event'

/** A step that is being timed. */
export interface Span {
  end: () => void
}

function open(wide: WideEvent, name: string): (failure?: { error: unknown }) => void {
  const startedAt = performance.now()
  const entry: SpanEntry = { name: cutText(String(name), MAX_KEY_LENGTH), startMs: elapsedSince(wide.startedAt), durationMs: 0, unfinished: true }
  if (!wide.isClosed) wide.append(wide.spans ??= [], entry)
  return (failure) => {
    if (!entry.unfinished) return
    delete entry.unfinished
    entry.durationMs = elapsedSince(startedAt)
    if (failure) entry.error = cutText(withoutQueries(messageOf(failure.error)), MAX_KEY_LENGTH)
  }
}

export function startSpan(wide: WideEvent, name: string): Span {
  const finish = open(wide, name)
  return { end: () => finish() }
}

export function timeSpan<Result>(wide: WideEvent, name: string, step: () => Result): Result {
  return observe(step, open(wide, name))
}
