import type { AuditEntry } from '../audit/audit'
import type { ErrorDetails } from '../errors/describe-error'
import type { Fields } from '../values/fields'
import type { Level } from './levels'

export const RECORD_KINDS = ['request', 'task', 'event', 'log', 'error', 'audit'] as const

/** What a record describes. */
export type RecordKind = typeof RECORD_KINDS[number]

/** A message written on a wide event. */
export interface LogEntry {
  level: Level
  message: string
  timestamp: string
}

/** A timed step of a wide event. `startMs` counts from the start of the wide event. */
export interface SpanEntry {
  name: string
  startMs: number
  durationMs: number
  error?: string
  /** The wide event ended first, so `durationMs` is the time up to then. */
  unfinished?: true
}

/** What the package itself notes about a record. */
export interface RecordNotes {
  /** Something in the record was cut to fit a limit. */
  truncated?: true
  /** Written through a wide event that had already ended. */
  late?: true
  /** The request that made this internal call. */
  parentRequestId?: string
  /** The time on the device, before correction. */
  clientTime?: string
  /** The place of the record among those of one page load. */
  seq?: number
}

/** One flat, JSON-safe record. Fields that a user set stand beside the named ones. */
export interface LogbookRecord {
  [field: string]: unknown
  /** Unique, and the same across retries. */
  eventId: string
  /** ISO 8601. For a request or a task, when it ended. */
  timestamp: string
  level: Level
  kind: RecordKind
  source: 'server' | 'client'
  service: string
  environment: string
  version?: string
  requestId?: string
  traceId?: string
  spanId?: string
  parentSpanId?: string
  sessionId?: string
  buildId?: string
  /** The chance that this record was kept, from 0 to 1. Absent when certain. */
  sampleRate?: number
  logbook?: RecordNotes
  /** Who the browser says that the user is. Nothing has checked it. */
  identity?: Fields
  method?: string
  path?: string
  route?: string
  status?: number
  durationMs?: number
  outcome?: 'ok' | 'error' | 'aborted'
  slow?: boolean
  events?: string[]
  logs?: LogEntry[]
  spans?: SpanEntry[]
  error?: ErrorDetails
  name?: string
  payload?: unknown
  meta?: Fields
  message?: string
  tag?: string
  audit?: AuditEntry
  /** A user's fields whose keys are reserved on this kind of record. */
  fields?: Fields
}

/** The request during which a record was written. */
export interface RequestSummary {
  method?: string
  path?: string
  requestId?: string
}

/** What a drain receives for each record. */
export interface DrainContext {
  event: LogbookRecord
  request?: RequestSummary
  /** The request's headers, without credentials or query strings. */
  headers?: Record<string, string>
}

/** What an enricher receives. It adds to `event` in place. */
export interface EnrichContext extends DrainContext {
  response?: { status?: number, headers?: Record<string, string> }
  /** Vetoes the record: it reaches neither the console nor a drain. */
  drop: () => void
}

/** What a keep listener receives. It sets `shouldKeep` to exempt the record from sampling. */
export interface KeepContext {
  status?: number
  duration?: number
  path?: string
  method?: string
  /** The record so far. */
  context: LogbookRecord
  shouldKeep?: boolean
}
