import type { Level } from '../../core/records/levels'
import type { LogbookRecord } from '../../core/records/record'
import { valueAt } from '../../core/values/fields'
import { hashOf } from './hash'

/** OpenTelemetry's numbers, which Sentry shares. */
export const SEVERITY_NUMBERS: Record<Level, number> = { trace: 1, debug: 5, info: 9, warn: 13, error: 17, fatal: 21 }

const USER_ID_PATHS = [['user', 'id'], ['userId'], ['identity', 'userId'], ['identity', 'id'], ['audit', 'actor', 'id']]

/** One line for the services that list a message beside each record. */
export function summaryOf({ kind, message, name, method, path, status, error, audit, tag }: LogbookRecord): string {
  if (kind === 'request') return [method, path, status].filter(Boolean).join(' ') || kind
  if (kind === 'error' && error) return `${error.name}: ${error.message}`
  const candidates = kind === 'audit' ? [audit?.action] : kind === 'log' ? [message, tag] : [name, message]
  return candidates.find(text => text && typeof text === 'string') ?? kind ?? 'record'
}

export function userIdOf(record: LogbookRecord): string | undefined {
  const id = USER_ID_PATHS.map(path => valueAt(record, path)).find(value => typeof value === 'number' || (typeof value === 'string' && value.trim()))
  return id === undefined ? undefined : String(id)
}

/** The record's time in milliseconds, or the present if it has none that can be read. */
export function timeOf(record: LogbookRecord): number {
  const time = Date.parse(record.timestamp)
  return time > 0 ? time : Date.now()
}

/** A string, since the number is beyond what JavaScript holds exactly. */
export function nanosecondsOf(record: LogbookRecord): string {
  return `${timeOf(record)}000000`
}

/** A trace or span id, unless a service would find it invalid. */
export function validId(id: unknown, length: 16 | 32): string | undefined {
  return typeof id === 'string' && id.length === length && /^[\da-f]+$/i.test(id) && /[^0]/.test(id) ? id.toLowerCase() : undefined
}

/** The record's id as a UUID. An id of another shape is hashed to one, so that retries still agree. */
export function uuidOf(record: LogbookRecord): string {
  const id = String(record.eventId ?? JSON.stringify(record))
  if (/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id)) return id.toLowerCase()
  return hashOf(id).replace(/^(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-8$4-')
}
