import { draftLog } from '../../core/logger/log'
import { getSettings } from '../../core/options/settings'
import { isoNow } from '../../core/records/clock'
import { submitRecord } from '../../core/records/record-path'
import { maskSecretsInText } from '../../core/redaction/secret-text'
import { formatPath, type SchemaIssue } from '../../core/schemas/schema'
import { state } from '../../core/state'
import { suggest } from '../../core/values/suggest'

/** An item or a whole batch that ingest did not take. */
export interface Rejection {
  name?: string
  reason: string
  /** The sender's build. */
  buildId?: string
  issues?: SchemaIssue[]
  /** For a whole batch: what its sender was told. */
  message?: string
}

/** How often one kind of rejection has happened since the process started. */
export interface RejectionCount extends Rejection {
  count: number
  lastSeenAt: string
}

const MAX_KINDS = 500
const REPORTS_PER_MINUTE = 20

const counts = new Map<string, RejectionCount>()
const reportedThisMinute = new Set<RejectionCount>()
let minuteEndsAt = 0

function explain({ name, reason, buildId, issues = [], message }: Rejection): string {
  if (message) return `Ingest refused a batch: ${message}`
  const ownBuild = getSettings().buildId
  const skew = buildId && ownBuild && buildId !== ownBuild ? ` It came from build ${buildId} and this is ${ownBuild}, so it may be a tab from before a deploy (version skew).` : ''
  const events = state.catalogs?.events
  const nearest = reason === 'unknown_event' && name ? suggest(name, events?.keys() ?? []) : undefined
  const causes: Record<string, string> = {
    unknown_event: name && events?.has(name) ? 'it is tagged side: \'server\'.' : `it is not in the catalog.${nearest ? ` Did you mean "${nearest}"?` : ''}`,
    schema_mismatch: `its payload fails the schema at ${issues.map(formatPath).join(', ')}.`,
    rate_limited: 'its batch was over logbook.ingest.maxEvents or rateLimit.',
  }
  return `Ingest rejected ${name === undefined ? 'an item' : `"${name}"`}: ${causes[reason] ?? 'it is malformed.'}${skew}`
}

function count(rejection: Rejection): RejectionCount {
  const keyOf = ({ name, reason, buildId }: Rejection): string => JSON.stringify([name, reason, buildId])
  // Names are a stranger's to choose, so past the bound they are counted together.
  const kind = counts.size < MAX_KINDS || counts.has(keyOf(rejection)) ? rejection : { name: '(other)', reason: rejection.reason }
  const tally = counts.get(keyOf(kind)) ?? { ...kind, count: 0, lastSeenAt: '' }
  counts.set(keyOf(kind), Object.assign(tally, kind, { count: tally.count + 1, lastSeenAt: isoNow() }))
  return tally
}

/** Counts a rejection, and writes a warning for the first of its kind in each minute. */
export function reportRejection(given: Rejection): void {
  const rejection = { ...given, name: given.name && maskSecretsInText(given.name) }
  const tally = count(rejection)
  if (Date.now() >= minuteEndsAt) {
    minuteEndsAt = Date.now() + 60_000
    reportedThisMinute.clear()
  }
  if (reportedThisMinute.has(tally) || reportedThisMinute.size >= REPORTS_PER_MINUTE) return
  reportedThisMinute.add(tally)
  const { message: _, ...details } = rejection
  submitRecord(draftLog('warn', { tag: 'logbook', message: explain(rejection), sources: [{ rejected: { ...details, count: tally.count } }] }, undefined), undefined)
}

/** Every kind of rejection so far, the most frequent first. */
export function listRejections(): RejectionCount[] {
  return [...counts.values()].sort((a, b) => b.count - a.count)
}
