import { printable } from '../runtime/core/console/printable'
import { type CoverageReport, formatCoverageSummary } from '../runtime/core/publishers/coverage'
import type { Hit } from '../runtime/node/log-files/entries'
import type { Terminal } from './terminal'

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
}

const STRANGERS_NAMED = 10

/** Counts the declared events alone, so that no input can make it grow. Without `fingerprints`, any catalog's hits count. */
export function createTally(names: string[], fingerprints?: unknown[]): Tally {
  const counts = new Map(names.map(name => [name, { count: 0, client: 0, server: 0 }]))
  const strangers = new Set<string>()
  return {
    counts,
    strangers,
    add({ name, count, source, catalog }) {
      if (catalog !== undefined && fingerprints && !fingerprints.includes(catalog)) return
      const entry = counts.get(name)
      if (!entry) return void (strangers.size < STRANGERS_NAMED && !name.startsWith('logbook.') && strangers.add(name.slice(0, 100)))
      entry.count += count
      if (source === 'client' || source === 'server') entry[source] += count
    },
  }
}

export function printCoverageTable({ counts }: Tally, report: CoverageReport, { print, paint }: Terminal): void {
  const width = [...counts.keys()].reduce((widest, name) => Math.max(widest, printable(name).length), 'Event'.length)
  const hasSides = [...counts.values()].some(({ client, server }) => client || server)
  const row = (name: string, ...cells: (string | number)[]): string => [printable(name).padEnd(width), ...cells.slice(0, hasSides ? 3 : 1).map(cell => String(cell).padStart(9))].join(' ')
  print(paint('bold', row('Event', 'Count', 'Browser', 'Server')))
  for (const [name, { count, client, server }] of counts) {
    print(count ? row(name, count, client, server) : report.missed.includes(name) ? paint('red', row(name, 'missed')) : paint('dim', row(name, 'allowed')))
  }
  print(`\n${printable(formatCoverageSummary(report))}`)
}
