import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { printable } from '../core/console/printable'
import { type CoverageReport, coveragePercent, summarizeCoverage } from '../core/publishers/coverage'
import type { SchemaMap } from '../core/schemas/schema'
import { hitsIn } from './log-files/entries'
import { createLogParser } from './log-files/log-parser'
import { readBytesSync } from './log-files/read-bytes'
import { createTally } from './log-files/tally'

/** What `reportCoverage` takes. It needs `schemas` or `catalogNames`. */
export interface ReportCoverageOptions {
  jsonlPath: string
  markdownPath: string
  schemas?: SchemaMap
  catalogNames?: string[]
  allowMissing?: string[]
  suiteName?: string
}

/** Escapes what Markdown would take as markup or turn into a link, in a heading, a table cell or mid-line. */
export function markdownText(text: string): string {
  return printable(text).replace(/[\\`*[\]<>|&#~!$@]|(?<![a-z\d])_|_(?![a-z\d])|:(?=\/\/)|(?<=www)\./gi, '\\$&')
}

/** `testsOf` adds a column with the tests that emitted each event. */
export function writeCoverageMarkdown(path: string, report: CoverageReport, suiteName?: string, testsOf?: (name: string) => string[]): void {
  const row = (cells: unknown[]): string => `| ${cells.slice(0, testsOf ? 3 : 2).join(' | ')} |`
  const rows = [...report.missed.map(name => ({ name, count: '**missed**' })), ...report.hit].map(({ name, count }) => row([markdownText(name), count, testsOf?.(name).map(markdownText).join(', ')]))
  const title = suiteName ? `Catalog coverage: ${markdownText(suiteName)}` : 'Catalog coverage'
  const summary = `${report.hit.length} of ${report.total} events fired (${coveragePercent(report)}%).`
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, [`# ${title}`, '', summary, '', row(['Event', 'Count', 'Tests']), row(['---', '---', '---']), ...rows, ''].join('\n'))
}

/**
 * Counts the events in a JSONL file and writes a Markdown report. Lines that cannot be read are counted in a warning.
 * It throws if there is no catalog, no file, or nothing usable in the file.
 */
export function reportCoverage({ jsonlPath, markdownPath, schemas, catalogNames = Object.keys(schemas ?? {}), allowMissing, suiteName }: ReportCoverageOptions): CoverageReport {
  if (!catalogNames.length) throw new Error('[logbook] reportCoverage has no events to look for. Pass `schemas` or `catalogNames`.')
  const tally = createTally(catalogNames)
  const parser = createLogParser(jsonlPath, entry => hitsIn(entry).forEach(tally.add))
  readBytesSync(jsonlPath, parser)
  const problem = parser.problem()
  if (problem) throw new Error(`[logbook] ${printable(problem)}`)
  for (const warning of parser.warnings()) console.warn(`[logbook] ${printable(warning)}`)
  const report = summarizeCoverage(tally.snapshot(), catalogNames, allowMissing)
  writeCoverageMarkdown(markdownPath, report, suiteName)
  return report
}
