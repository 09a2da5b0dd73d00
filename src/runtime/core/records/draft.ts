import type { Scope } from '../logger/scope'
import { activeSpan } from '../logger/trace-context'
import { getSettings } from '../options/settings'
import { type Fields, put } from '../values/fields'
import type { Budget } from '../values/snapshot'
import { isoNow } from './clock'
import { createUuid } from './ids'
import type { Level } from './levels'
import type { LogbookRecord, RecordKind, RecordNotes } from './record'

const ON_ALL = ['eventId', 'timestamp', 'level', 'kind', 'source', 'service', 'environment', 'version', 'requestId', 'traceId', 'spanId', 'parentSpanId', 'sessionId', 'buildId', 'sampleRate', 'logbook']
const ON_WIDE_EVENTS = [...ON_ALL, 'durationMs', 'outcome', 'slow', 'events', 'logs', 'spans', 'error']
const ON_CLIENT = new Set(['identity', 'path', 'route'])

const RESERVED: Record<RecordKind, Set<string>> = {
  request: new Set([...ON_WIDE_EVENTS, 'method', 'path', 'route', 'status']),
  task: new Set([...ON_WIDE_EVENTS, 'name']),
  event: new Set([...ON_ALL, 'name', 'payload', 'meta']),
  log: new Set([...ON_ALL, 'message', 'tag']),
  error: new Set([...ON_ALL, 'error']),
  audit: new Set([...ON_ALL, 'audit']),
}

/** What a served request's record always has. */
export interface RequestHead {
  method: string
  path: string
  route: string
  status: number
}

function addWhereKnown(record: LogbookRecord, scope: Scope | undefined): LogbookRecord {
  const { version, buildId } = getSettings()
  if (version) record.version = version
  if (buildId && record.source === 'server') record.buildId = buildId
  if (scope?.sessionId) record.sessionId = scope.sessionId
  return record
}

/** Begins a record with the fields that all kinds share. */
export function draftRecord(kind: RecordKind, level: Level, scope: Scope | undefined): LogbookRecord {
  const { service, environment } = getSettings()
  const source = scope?.source ?? 'server'
  const record: LogbookRecord = { timestamp: isoNow(), level, kind, source, service: scope?.service ?? service, environment, eventId: createUuid() }
  if (scope?.requestId) record.requestId = scope.requestId
  // A wide event took its ids when it began, and the browser's records bring their own.
  const span = (kind !== 'request' && kind !== 'task' && source === 'server' && activeSpan()) || scope
  if (span?.traceId) record.traceId = span.traceId
  if (span?.spanId) record.spanId = span.spanId
  return addWhereKnown(record, scope)
}

/** The same for a served request, in one literal: V8 turns an object that grows by this many fields into a slow dictionary. */
export function draftRequest(level: Level, scope: Scope, { method, path, route, status }: RequestHead): LogbookRecord {
  const { service, environment } = getSettings()
  const { requestId, traceId, spanId } = scope
  return addWhereKnown({
    timestamp: isoNow(), level, kind: 'request', source: 'server', service: scope.service ?? service, environment, eventId: createUuid(),
    requestId, traceId, spanId, method, path, route, status, durationMs: 0, outcome: 'ok',
  }, scope)
}

export function addNotes(record: LogbookRecord, notes: RecordNotes): void {
  record.logbook = { ...record.logbook, ...notes }
}

export function noteTruncation(record: LogbookRecord, budget: Budget): void {
  if (budget.truncated) addNotes(record, { truncated: true })
}

/** Moves a snapshot of a user's fields onto the record. Those with reserved keys go under `fields`. */
export function addFields(record: LogbookRecord, fields: Fields): void {
  const reserved = RESERVED[record.kind]
  const isFromClient = record.source === 'client'
  let displaced: Fields | undefined
  for (const key of Object.keys(fields)) {
    if (reserved.has(key) || (isFromClient && ON_CLIENT.has(key))) put(displaced ??= {}, key, fields[key])
    else put(record, key, fields[key])
  }
  if (!displaced) return
  if (record.fields !== undefined) displaced.fields = record.fields
  record.fields = displaced
}
