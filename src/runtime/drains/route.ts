import { levelRule, redactRule } from '../core/options/logger-options'
import { assertValid, callable, listOf, objectOf, oneOf, recordOf, text } from '../core/options/rules'
import { isAtLeast, type Level } from '../core/records/levels'
import { type DrainContext, type LogbookRecord, RECORD_KINDS, type RecordKind } from '../core/records/record'
import { createRedactor, type RedactOptions } from '../core/redaction/redactor'
import { compileGlobs } from '../core/values/glob'
import { attachDestination, type BatchHandler, destinationOf, type Drain, prepareAll } from './drain'

/** Which records a drain gets, and what is hidden from it. A record must meet every condition that is given. */
export interface DrainRoute {
  /** This level and above. */
  level?: Level
  kinds?: RecordKind[]
  /** Globs for the name of an event or task, or the action of an audit record. */
  names?: string[]
  /** Globs for the `tag` of a log. */
  tags?: string[]
  /** Values that a catalog event's tags must have, such as `{ owner: 'payments' }`. */
  meta?: Record<string, string | number | boolean>
  when?: (record: LogbookRecord) => boolean
  /** More to hide from this drain alone. */
  redact?: RedactOptions
}

function compileRoute({ level, kinds, names, tags, meta = {}, when, redact }: DrainRoute): (context: DrainContext) => DrainContext | undefined {
  const isNamed = names && compileGlobs(names)
  const isTagged = tags && compileGlobs(tags)
  const wantedMeta = Object.entries(meta)
  const redactor = redact && createRedactor(redact)

  function matches(record: LogbookRecord): boolean {
    const name = record.kind === 'audit' ? record.audit?.action : record.kind === 'event' || record.kind === 'task' ? record.name : undefined
    return (!level || isAtLeast(record.level, level))
      && (!kinds || kinds.includes(record.kind))
      && (!isNamed || (typeof name === 'string' && isNamed(name)))
      && (!isTagged || (typeof record.tag === 'string' && isTagged(record.tag)))
      && wantedMeta.every(([key, value]) => record.kind === 'event' && [record.meta?.[key]].flat().includes(value))
      && (!when || when(record))
  }

  return (context) => {
    if (!matches(context.event)) return undefined
    if (!redactor) return context
    // Other drains hold the same record. It is JSON-safe and bounded already, so nothing is cut a second time.
    const copy: DrainContext = JSON.parse(JSON.stringify(context))
    redactor.record(copy.event)
    for (const part of [copy.request, copy.headers]) if (part) redactor.fields(part as Record<string, unknown>)
    return copy
  }
}

/**
 * Narrows a drain to some records, and gives it redaction of its own. It works inside or outside a pipeline:
 * either way, records are chosen and redacted before they are buffered or written to a queue.
 *
 * @example
 * routeDrain(createPostHogDrain(), { kinds: ['event'], redact: { keys: ['email'] } })
 */
export function routeDrain(drain: Drain, route: DrainRoute): Drain
export function routeDrain(drain: (context: DrainContext) => unknown, route: DrainRoute): (input: DrainContext | DrainContext[]) => unknown
export function routeDrain(drain: BatchHandler, route: DrainRoute): BatchHandler
export function routeDrain(drain: (...input: never[]) => unknown, route: DrainRoute): (input: DrainContext | DrainContext[]) => unknown {
  assertValid(callable, drain ?? null, 'the drain given to routeDrain')
  const plainValue = { expects: 'a string, a number or a boolean', accepts: (value: unknown) => ['string', 'number', 'boolean'].includes(typeof value) }
  assertValid(objectOf({ level: levelRule, kinds: listOf(oneOf(...RECORD_KINDS)), names: listOf(text), tags: listOf(text), meta: recordOf(plainValue), when: callable, redact: redactRule }), route ?? null, 'routeDrain')
  const prepare = compileRoute(route)
  const inner = drain as ((input: DrainContext | DrainContext[]) => unknown) & Partial<Drain>
  const destination = destinationOf<DrainContext>(inner)

  function routed(input: DrainContext | DrainContext[]): unknown {
    const records = prepareAll({ prepare }, input)
    if (records.length) return inner(Array.isArray(input) ? records : records[0]!)
  }

  for (const member of ['flush', 'stats', 'pending'] as const) if (member in inner) Object.defineProperty(routed, member, { get: () => inner[member] })
  if (inner.send) Object.assign(routed, { send: async (batch: DrainContext[]) => inner.send!(prepareAll({ prepare }, batch)) })
  return attachDestination(routed, { ...destination, prepare: (context: DrainContext) => prepareAll(destination, prepareAll({ prepare }, context))[0] })
}
