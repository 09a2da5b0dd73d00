import type { DrainStats } from '../../core/delivery/outlets'
import type { EventTags } from '../../core/schemas/tags'
import type { ProcessState } from '../../core/state'
import type { RecordPage, RouteSummary, StoreSummary, VolumeCount } from '../../store/store'
import type { RejectionCount } from '../ingest/rejections'

// What the API answers. The Vue app is typed from here.

export interface SessionReply {
  service: string
  environment: string
  version?: string
  hasStore: boolean
  canSignOut: boolean
}

export interface CoverageReply {
  total: number
  hit: { name: string, count: number, client: number, server: number }[]
  missed: string[]
}

export interface FieldSummary {
  /** Dotted, with `[]` for the items of a list. */
  path: string
  type: string
  optional: boolean
  description?: string
}

export interface CallSiteSummary {
  file: string
  line: number
}

export interface EventSummary {
  name: string
  file: string
  tags: EventTags
  client: number
  server: number
  lastSeenAt?: number
  fields?: FieldSummary[]
  /** In place of `fields`, when the validator cannot describe its schemas. */
  whyNoFields?: string
  /** Only in development. */
  callSites?: CallSiteSummary[]
}

export interface CatalogReply {
  events: EventSummary[]
  /** Why the counts are only this process's. */
  notice?: string
}

export interface EventsReply extends RecordPage {
  /** Why there can be no records. */
  notice?: string
}

export interface VolumeReply {
  since: number
  until: number
  stepMs: number
  counts: VolumeCount[]
}

export interface RoutesReply {
  routes: RouteSummary[]
}

export interface HealthReply {
  buildId?: string
  records: ProcessState['counts'] & { consoleDropped: number }
  drains: (DrainStats & { name: string })[]
  rejections: RejectionCount[]
  store?: StoreSummary
  storeError?: string
}
