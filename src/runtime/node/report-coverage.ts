import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import type { SchemaMap } from '../core/catalog/schema'
import { printable } from '../core/console/printable'
import { type CoverageReport, coveragePercent, mergeCoverage, summarizeCoverage } from '../core/publishers/coverage'

/** What `reportCoverage` takes. It needs `schemas` or `catalogNames`. */
export interface ReportCoverageOptions {
  jsonlPath: string
  markdownPath: string
  schemas?: SchemaMap
  catalogNames?: string[]
  allowMissing?: string[]
  suiteName?: string
}

function markdownText(text: string): string {
  return printable(text).replace(/[\\`*[\]<>|&#~!]|(?<![a-z\d])_|_(?![a-z\d])/gi, '\\$&')
}

export function writeCoverageMarkdown(path: string, report: CoverageReport, suiteName?: string): void {
  const rows = [...report.missed.map(name => ({ name, count: '**missed**' })), ...report.hit].map(({ name, count }) => `| ${markdownText(name)} | ${count} |`)
  const title = suiteName ? `Catalog coverage: ${markdownText(suiteName)}` : 'Catalog coverage'
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, [`# ${title}`, '', `${report.hit.length} of ${report.total} events fired (${coveragePercent(report)}%).`, '', '| Event | Count |', '|---|---|', ...rows, ''].join('\n'))
}

function countInLine(line: string): Record<string, number> {
  try {
    const { name, kind = 'event' } = JSON.parse(line)
    return kind === 'event' && typeof name === 'string' ? { [name]: 1 } : {}
  }
  catch {
    return {}
  }
}

/** Counts the events in a JSONL file and writes a Markdown report. It throws if there is no catalog or no file. */
export function reportCoverage({ jsonlPath, markdownPath, schemas, catalogNames = Object.keys(schemas ?? {}), allowMissing, suiteName }: ReportCoverageOptions): CoverageReport {
  if (!catalogNames.length) throw new Error('[logbook] reportCoverage has no events to look for. Pass `schemas` or `catalogNames`.')
  const lines = new TextDecoder().decode(readFileSync(jsonlPath)).split('\n')
  const report = summarizeCoverage(mergeCoverage(lines.map(countInLine)), catalogNames, allowMissing)
  writeCoverageMarkdown(markdownPath, report, suiteName)
  return report
}
