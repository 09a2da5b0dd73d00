import type { CoverageSnapshot } from '../../core/publishers/coverage'
import type { Hit } from './entries'

interface Counts {
  count: number
  client: number
  server: number
}

export interface Tally {
  counts: Map<string, Counts>
  /** A few of the names that were seen and are not declared. */
  strangers: Set<string>
  add: (hit: Hit) => void
  snapshot: () => CoverageSnapshot
}

const STRANGERS_NAMED = 10

/** Counts the declared events alone, so that no input can make it grow. Without `fingerprints`, any catalog's hits count. */
export function createTally(names: readonly string[], fingerprints?: unknown[]): Tally {
  const counts = new Map(names.map(name => [name, { count: 0, client: 0, server: 0 }]))
  // An accent may have been saved as a character of its own.
  const byComposedName = new Map([...counts].map(([name, entry]) => [name.normalize(), entry]))
  const strangers = new Set<string>()
  return {
    counts,
    strangers,
    add({ name, count, source, catalog }) {
      if (catalog !== undefined && fingerprints && !fingerprints.includes(catalog)) return
      const entry = counts.get(name) ?? byComposedName.get(name.normalize())
      if (!entry) return void (strangers.size < STRANGERS_NAMED && !name.startsWith('logbook.') && strangers.add(name.slice(0, 100)))
      entry.count += count
      if (source === 'client' || source === 'server') entry[source] += count
    },
    snapshot: () => Object.fromEntries([...counts].map(([name, { count }]) => [name, count])),
  }
}
