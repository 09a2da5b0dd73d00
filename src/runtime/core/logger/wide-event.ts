import type { ErrorDetails } from '../errors/describe-error'
import { getSettings } from '../options/settings'
import { elapsedSince } from '../records/clock'
import { addFields, addNotes, draftRecord, draftRequest, type RequestHead } from '../records/draft'
import { createSpanId, createTraceId } from '../records/ids'
import { isAtLeast, type Level } from '../records/levels'
import type { LogbookRecord, LogEntry, SpanEntry } from '../records/record'
import { submitRecord } from '../records/record-path'
import { type Fields, mergeInto, valueAt } from '../values/fields'
import { MAX_LIST_ENTRIES, MAX_RECORD_BYTES } from '../values/limits'
import { type Budget, createBudget, snapshotFields } from '../values/snapshot'
import type { Exchange, Scope } from './scope'
import { activeSpan } from './trace-context'
import type { WideLogger } from './wide-logger'

/** How a wide event ended. `head` holds the fields that lead its record. */
export interface Ending {
  head: RequestHead | { name?: string } | { method?: string, path?: string, status: number }
  outcome: 'ok' | 'error' | 'aborted'
  level: Level
}

/** All that is gathered during one request or task, until `close` turns it into a record. */
export class WideEvent implements Scope {
  service?: string
  requestId?: string
  sessionId?: string
  traceId: string
  spanId: string
  parentSpanId?: string
  parentRequestId?: string
  traceFlags?: string
  traceState?: string
  exchange?: Exchange
  inheritedUserId?: unknown
  insideListener?: boolean
  logger?: WideLogger
  fields?: Fields
  events?: string[]
  logs?: LogEntry[]
  spans?: SpanEntry[]
  error?: ErrorDetails
  /** The most severe level that the app used on it. */
  raisedLevel: Level = 'info'
  /** From `setLevel`, which wins over all else. */
  chosenLevel?: Level
  /** Closed, or never meant to be written: what the app adds now becomes a record of its own. */
  isClosed = false
  truncated = false
  readonly startedAt: number = performance.now()
  private size = 0

  /** `parent` is the work that started this one: in this process, or a caller known from its headers. */
  constructor(readonly kind: 'request' | 'task', parent?: Scope) {
    const otelSpan = activeSpan()
    const origin = otelSpan ?? parent
    const ownsOtelSpan = otelSpan && kind === 'request' && otelSpan.spanId !== parent?.spanId
    this.traceId = origin?.traceId ?? createTraceId()
    this.spanId = ownsOtelSpan ? otelSpan.spanId : createSpanId()
    if (!origin) return
    this.parentSpanId = ownsOtelSpan ? (parent?.traceId === otelSpan.traceId ? parent.spanId : undefined) : origin.spanId
    this.traceFlags = origin.traceFlags
    this.traceState = origin.traceState
    this.sessionId = parent?.sessionId
    this.insideListener = parent?.insideListener
    this.inheritedUserId = valueAt(parent?.fields, ['user', 'id']) ?? parent?.inheritedUserId
  }

  /** Takes ownership of `copied`, a snapshot made with `budget`. */
  merge(copied: Fields, budget: Budget): void {
    if (this.fields) mergeInto(this.fields, copied)
    else this.fields = copied
    this.truncated ||= budget.truncated
    this.size += budget.spent
    if (this.size > MAX_RECORD_BYTES * 2) this.compact()
  }

  /** Later values replace earlier ones, so only a fresh copy tells how much is really held, and cuts it to size. */
  private compact(): void {
    const remeasured = createBudget()
    this.fields = snapshotFields(this.fields, remeasured)
    this.truncated ||= remeasured.truncated
    this.size = remeasured.spent
  }

  append<Entry>(list: Entry[], entry: Entry): void {
    if (list.length < MAX_LIST_ENTRIES) list.push(entry)
    else this.truncated = true
  }

  noteEvent(name: string): void {
    if (!this.isClosed) this.append(this.events ??= [], name)
  }

  /** It sits on `event.context` and refers back to the event, so an app that serialises the context must not see it. */
  toJSON(): undefined {
    return undefined
  }

  /** Writes the record, the first time that it is called. */
  close({ head, outcome, level }: Ending): void {
    if (this.isClosed) return
    this.isClosed = true
    // Nitro's event can outlive its request by a collection, and V8 would learn to allocate loggers in old space.
    this.logger = undefined
    const finalLevel = this.chosenLevel ?? (this.raisedLevel === 'info' || isAtLeast(level, this.raisedLevel) ? level : this.raisedLevel)
    const record: LogbookRecord = 'route' in head ? draftRequest(finalLevel, this, head) : Object.assign(draftRecord(this.kind, finalLevel, this), head)
    if (this.parentSpanId) record.parentSpanId = this.parentSpanId
    const durationMs = record.durationMs = elapsedSince(this.startedAt)
    record.outcome = outcome
    if (durationMs > getSettings().slowMs) record.slow = true
    this.addGathered(record, durationMs)
    submitRecord(record, this)
  }

  private addGathered(record: LogbookRecord, durationMs: number): void {
    if (this.size > MAX_RECORD_BYTES) this.compact()
    if (this.error) record.error = this.error
    if (this.events) record.events = this.events
    if (this.logs) record.logs = this.logs
    if (this.spans) record.spans = this.spans.map(span => span.unfinished ? { ...span, durationMs: Math.round((durationMs - span.startMs) * 100) / 100 } : span)
    if (this.parentRequestId) addNotes(record, { parentRequestId: this.parentRequestId })
    if (this.truncated) addNotes(record, { truncated: true })
    if (this.fields) addFields(record, this.fields)
  }
}
