import type { Level } from '../core/records/levels'
import type { LogbookRecord, RecordKind } from '../core/records/record'

/** Unix milliseconds. `since` is inclusive and `until` is not. */
export interface TimeRange {
  since?: number
  until?: number
}

/** A record must meet every condition given. A list matches any of its members. */
export interface RecordFilter extends TimeRange {
  kind?: RecordKind[]
  level?: Level[]
  source?: LogbookRecord['source']
  /** Of an event or a task, or the action of an audit record. */
  name?: string
  requestId?: string
  traceId?: string
  method?: string
  route?: string
  /** The `type:id` that audit records are about. */
  target?: string
  /** Words and "quoted phrases" that must all occur in the record's JSON, in any case. */
  q?: string
}

export interface RecordQuery extends RecordFilter {
  limit: number
  /** From the page before. */
  cursor?: string
}

/** Newest first. `cursor` is there when more follow. */
export interface RecordPage {
  events: LogbookRecord[]
  cursor?: string
}

/** The records of one level in the step that starts at `time`. */
export interface VolumeCount {
  time: number
  level: Level
  count: number
}

/** Every figure is weighted by `sampleRate`, and so estimates all requests and not only the kept ones. */
export interface RouteSummary {
  method: string
  route: string
  count: number
  /** Status 400 to 499. */
  clientErrors: number
  /** Status 500 and up. */
  errors: number
  p50: number
  p95: number
}

/** How often a catalog event fired. */
export interface EventHits {
  name: string
  client: number
  server: number
  /** Unix milliseconds. */
  lastSeenAt: number
}

/** What the health view says about a store. It holds no credential. */
export interface StoreSummary {
  driver: 'sqlite' | 'clickhouse' | 'memory'
  location?: string
  bytes?: number
  oldestAt?: number
  /** Why this is not the store that was asked for. */
  notice?: string
}

/** Where records are kept. `test/support/store-contract.ts` holds every engine to the same behaviour. */
export interface Store {
  /** Writing a record again changes nothing, so a failed write can be retried. */
  write: (records: LogbookRecord[]) => Promise<void>
  find: (query: RecordQuery) => Promise<RecordPage>
  /** Counts in steps of `stepMs` from the epoch, oldest first. Empty steps are left out. */
  volume: (filter: RecordFilter, stepMs: number) => Promise<VolumeCount[]>
  /** The busiest first. */
  routes: (range: TimeRange) => Promise<RouteSummary[]>
  /** Takes one process's running totals rather than increments, so that a retry cannot count twice. */
  saveHits: (processId: string, hits: EventHits[]) => Promise<void>
  /** The totals of all processes, by name, leaving out `exceptProcessId`. */
  readHits: (exceptProcessId?: string) => Promise<EventHits[]>
  describe: () => Promise<StoreSummary>
  close: () => Promise<void>
}

/** Longer than records are kept by default: an event that fires once a month is not a missed one. */
export const HITS_KEPT_DAYS = 90
export const MAX_ROUTES = 1000
