import { type LogbookRecord, RECORD_KINDS, type RecordKind } from '../../core/records/record'
import { type Fields, isFields } from '../../core/values/fields'

/** Some emits of one event. */
export interface Hit {
  name: string
  count: number
  source?: unknown
  /** The fingerprint of the catalog that declared it, where a test run noted one. */
  catalog?: unknown
}

/** What a JSON value in a log stands for: a record, or counts alone. */
export type LogEntry = { record: LogbookRecord, hits?: undefined } | { hits: Hit[], record?: undefined }

function isCount(value: unknown): value is number {
  return typeof value === 'number' && value >= 0
}

function isHit(value: unknown): value is Hit {
  return isFields(value) && typeof value.name === 'string' && isCount(value.count)
}

function asRecord(value: Fields): LogEntry[] {
  return [{ record: value as LogbookRecord }]
}

/** What one JSON value holds. Nothing, if it is not of a shape that we write. */
export function entriesIn(value: unknown, depth: number = 0): LogEntry[] {
  if (!isFields(value) || depth > 2) return []
  if (RECORD_KINDS.includes(value.kind as RecordKind)) return value.kind !== 'event' || typeof value.name === 'string' ? asRecord(value) : []
  if (value.kind === 'hit') return value.v === 1 && isHit(value) ? [{ hits: [value] }] : []
  // A publisher's line. Other loggers have a `name` too, beside a message.
  if (typeof value.name === 'string' && ('payload' in value || !('msg' in value || 'message' in value)) && !('kind' in value)) return asRecord({ level: 'info', kind: 'event', ...value })
  if (isFields(value.event)) return entriesIn(value.event, depth + 1)
  if (Array.isArray(value.hit) && Array.isArray(value.missed)) return value.hit.every(isHit) ? [{ hits: value.hit.flatMap(bySource) }] : []
  if (Array.isArray(value.events) && !('level' in value)) return [...value.events, value.coverage].flatMap(item => entriesIn(item, depth + 1))
  if (typeof value.log === 'string' && 'stream' in value) return entriesInDockerLine(value.log, depth)
  const counts = Object.entries(value)
  return counts.every(([, count]) => isCount(count)) ? [{ hits: counts.map(([name, count]) => ({ name, count: count as number })) }] : []
}

export function hitsOnEachSide({ name, client, server }: { name: string, client: number, server: number }): Hit[] {
  return [{ name, count: client, source: 'client' }, { name, count: server, source: 'server' }]
}

function bySource({ name, count, client, server }: Hit & { client?: unknown, server?: unknown }): Hit[] {
  return isCount(client) && isCount(server) && client + server === count ? hitsOnEachSide({ name, client, server }) : [{ name, count }]
}

function entriesInDockerLine(line: string, depth: number): LogEntry[] {
  try {
    return entriesIn(JSON.parse(line), depth + 1)
  }
  catch {
    return []
  }
}

export function hitsIn({ record, hits }: LogEntry): Hit[] {
  return hits ?? (record.kind === 'event' ? [{ name: record.name!, count: 1, source: record.source }] : [])
}
