import { printable } from '../runtime/core/console/printable'
import { type CoverageReport, formatCoverageSummary } from '../runtime/core/publishers/coverage'
import type { Tally } from '../runtime/node/log-files/tally'
import type { Terminal } from './terminal'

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
