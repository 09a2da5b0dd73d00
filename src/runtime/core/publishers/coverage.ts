import type { SchemaMap } from '../schemas/schema'
import type { Publisher } from './publisher'

/** How often each event fired, by name. */
export type CoverageSnapshot = Record<string, number>

/** An event that fired. */
export interface CoverageEntry {
  name: string
  count: number
}

/** Which of a catalog's events fired. */
export interface CoverageReport {
  total: number
  hit: CoverageEntry[]
  missed: string[]
}

/** Counts events by name. */
export function coveragePublisher<Schemas extends SchemaMap = SchemaMap>(): Publisher<Schemas> & { snapshot: () => CoverageSnapshot, reset: () => void } {
  const counts = new Map<string, number>()
  return {
    name: 'coverage',
    publish: ({ name }) => void counts.set(String(name), (counts.get(String(name)) ?? 0) + 1),
    snapshot: () => Object.fromEntries(counts),
    reset: () => counts.clear(),
  }
}

/** Adds snapshots up. They may come from browsers, so anything but a positive number is ignored. */
export function mergeCoverage(snapshots: readonly CoverageSnapshot[]): CoverageSnapshot {
  const counts = new Map<string, number>()
  for (const [name, count] of snapshots.flatMap(snapshot => Object.entries(snapshot ?? {}))) {
    if (Number.isFinite(count) && count > 0) counts.set(name, (counts.get(name) ?? 0) + count)
  }
  return Object.fromEntries(counts)
}

/** Sets a snapshot against the catalog's names. Those in `allowMissing` count in the total but are never `missed`. */
export function summarizeCoverage(snapshot: CoverageSnapshot, catalogNames: readonly string[], allowMissing: readonly string[] = []): CoverageReport {
  const entries = [...new Set(catalogNames)].filter(name => !name.startsWith('logbook.')).map(name => ({ name, count: Object.hasOwn(snapshot, name) ? snapshot[name]! : 0 }))
  return {
    total: entries.length,
    hit: entries.filter(({ count }) => count > 0),
    missed: entries.filter(({ name, count }) => !(count > 0) && !allowMissing.includes(name)).map(({ name }) => name),
  }
}

/** Rounded down, so that 100 always means every event. An empty catalog is 0. */
export function coveragePercent({ total, hit }: CoverageReport): number {
  return total ? Math.floor(hit.length * 100 / total) : 0
}

const MISSED_NAMES_SHOWN = 10

/** One line, such as `Coverage: 12/15 (80%) — missed: a, b, c`. */
export function formatCoverageSummary(report: CoverageReport): string {
  const { total, hit, missed } = report
  const names = missed.length > MISSED_NAMES_SHOWN ? [...missed.slice(0, MISSED_NAMES_SHOWN), '…'] : missed
  return `Coverage: ${hit.length}/${total} (${coveragePercent(report)}%)${names.length ? ` — missed: ${names.join(', ')}` : ''}`
}
