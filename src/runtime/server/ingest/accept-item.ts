import { browserEvent } from '../../core/catalog/connect'
import { parseTime, type RejectedEvent, rejection } from '../../core/catalog/event-batch'
import { draftEvent } from '../../core/catalog/use-catalog'
import { draftError } from '../../core/errors/capture-error'
import { draftLog } from '../../core/logger/log'
import type { Exchange, Scope } from '../../core/logger/scope'
import { isSpanId, isTraceId } from '../../core/logger/trace-context'
import { addNotes, noteTruncation } from '../../core/records/draft'
import { isSafeId } from '../../core/records/ids'
import { isLevel } from '../../core/records/levels'
import type { LogbookRecord } from '../../core/records/record'
import { submitRecord } from '../../core/records/record-path'
import { recordedPath } from '../../core/redaction/queries'
import { type Fields, isFields } from '../../core/values/fields'
import { MAX_PATH_LENGTH } from '../../core/values/limits'
import { createBudget, snapshotFields } from '../../core/values/snapshot'
import type { Batch } from './batch'
import { clockOffset, correctTime } from './device-clock'
import { isDeeperThan, parsePayload, revive } from './payload'
import { isRepeat, remember } from './repeats'

/** What the items of one batch have in common. */
export interface Arrival {
  batch: Batch
  receivedAt: number
  exchange: Exchange | undefined
  pageAt: (path: string) => string | undefined
}

const MAX_DEPTH = 32

function asText(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined
}

/** The build that made an item, which for a stored one is not the build that sent it. */
export function buildOf(item: unknown, batch: Batch): string | undefined {
  const own = isFields(item) && isFields(item.context) ? item.context.buildId : undefined
  return isSafeId(own) ? own : batch.buildId
}

function scopeFor(context: Fields, exchange: Exchange | undefined): Scope {
  const { sessionId, traceId, spanId } = context
  return { source: 'client', exchange, sessionId: isSafeId(sessionId) ? sessionId : undefined, traceId: isTraceId(traceId) ? traceId : undefined, spanId: isSpanId(spanId) ? spanId : undefined }
}

/** Adds the only things that a client may say about a record, each checked. */
function stamp(record: LogbookRecord, item: Fields, context: Fields, { batch, receivedAt, pageAt }: Arrival): LogbookRecord {
  if (isSafeId(item.eventId)) record.eventId = item.eventId
  const deviceTime = parseTime(item.timestamp)
  if (deviceTime !== undefined) {
    const time = correctTime(deviceTime, clockOffset(batch.sentAt, record.sessionId, receivedAt), receivedAt)
    record.timestamp = new Date(time).toISOString()
    if (time !== deviceTime) addNotes(record, { clientTime: new Date(deviceTime).toISOString() })
  }
  if (Number.isSafeInteger(item.seq)) addNotes(record, { seq: item.seq as number })
  const path = recordedPath(asText(context.path) ?? '')
  const known = { buildId: buildOf(item, batch), path, route: asText(context.route)?.slice(0, MAX_PATH_LENGTH) ?? (path && pageAt(path)) }
  for (const [key, value] of Object.entries(known)) if (value) record[key] = value
  if (isFields(context.identity)) {
    const budget = createBudget()
    record.identity = snapshotFields(context.identity, budget)
    noteTruncation(record, budget)
  }
  return record
}

/** Checks one untrusted item and puts it on the record path. Returns why not, if it does not. */
export function acceptItem(item: unknown, index: number, arrival: Arrival): RejectedEvent | undefined {
  if (!isFields(item)) return rejection(index, undefined, 'malformed')
  if (isDeeperThan(item, MAX_DEPTH + 1)) return rejection(index, item.name, 'malformed', [{ path: [], code: 'too_deep' }])
  if (isRepeat(item.eventId)) return undefined
  const context = isFields(item.context) ? item.context : {}
  const scope = scopeFor(context, arrival.exchange)

  if (item.kind === 'log') {
    if (!isLevel(item.level)) return rejection(index, undefined, 'malformed', [{ path: ['level'], code: 'invalid_value' }])
    const sources = isFields(item.fields) ? [item.fields] : []
    const call = { tag: asText(item.tag) ?? asText(sources[0]?.tag), message: asText(item.message), sources }
    submitRecord(stamp(draftLog(item.level, call, scope), item, context, arrival), scope)
  }
  else if (item.kind === 'error') {
    if (item.error === undefined) return rejection(index, undefined, 'malformed', [{ path: ['error'], code: 'invalid_type' }])
    submitRecord(stamp(draftError(item.error, item.fields, scope), item, context, arrival), scope)
  }
  else {
    if (typeof item.name !== 'string') return rejection(index, undefined, 'malformed')
    const entry = browserEvent(item.name)
    if (!entry) return rejection(index, item.name, 'unknown_event')
    const parsed = parsePayload(entry, revive(item.payload, item.types))
    if (parsed.issues) return rejection(index, item.name, 'schema_mismatch', parsed.issues)
    const record = stamp(draftEvent(entry, parsed.value, scope), item, context, arrival)
    submitRecord(record, scope, entry.treatment)
    void entry.insides?.publish(entry.name, parsed.value, new Date(record.timestamp))
  }
  remember(item.eventId)
}
