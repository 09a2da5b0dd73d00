import type { LogbookRecord } from '../../core/records/record'

/** A record as a table holds it: whole in `body`, beside the columns that queries filter and group by. Absent text is empty. */
export interface RecordRow {
  /** Unix milliseconds. */
  time: number
  event_id: string
  level: string
  kind: string
  source: string
  service: string
  /** Of an event or a task, or the action of an audit record. */
  name: string
  request_id: string
  trace_id: string
  /** What an audit record is about, as `type:id`. */
  target: string
  method: string
  route: string
  status: number
  /** To three significant digits, so that percentiles group few distinct values. */
  duration_ms: number
  /** How many records this one stands for, after sampling. */
  weight: number
  body: string
}

const MAX_COLUMN_LENGTH = 512

/** A lone surrogate would fail a whole insert, and a NUL would end the text early. */
export function columnText(value: unknown): string {
  return typeof value === 'string' ? value.slice(0, MAX_COLUMN_LENGTH).toWellFormed().replaceAll('\0', '\uFFFD') : ''
}

// An enricher may have put anything in any field.
function numberWithin(value: unknown, min: number, max: number): number | undefined {
  return typeof value === 'number' && value >= min && value <= max ? value : undefined
}

export function toRecordRow(record: LogbookRecord): RecordRow {
  const audit = record.kind === 'audit' ? record.audit : undefined
  const request = record.kind === 'request' ? record : undefined
  return {
    time: numberWithin(Date.parse(record.timestamp), 0, 2 ** 32 * 1000) ?? Date.now(),
    event_id: columnText(record.eventId),
    level: columnText(record.level),
    kind: columnText(record.kind),
    source: columnText(record.source),
    service: columnText(record.service),
    name: columnText(record.kind === 'event' || record.kind === 'task' ? record.name : audit?.action),
    request_id: columnText(record.requestId),
    trace_id: columnText(record.traceId),
    target: audit?.target ? columnText(`${audit.target.type}:${audit.target.id}`) : '',
    method: columnText(request?.method),
    route: columnText(request || record.source === 'client' ? record.route : undefined),
    status: Math.trunc(numberWithin(request?.status, 0, 999) ?? 0),
    duration_ms: Number((numberWithin(record.durationMs, 0, Number.MAX_SAFE_INTEGER) ?? 0).toPrecision(3)),
    weight: 1 / (numberWithin(record.sampleRate, 1e-9, 1) ?? 1),
    body: JSON.stringify(record),
  }
}
