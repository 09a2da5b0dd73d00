import type { LogbookRecord } from '../../runtime/core/records/record'
import { asText } from '../format'
import { headlineOf } from '../records/headline'

/** One line of a waterfall. Times are Unix milliseconds. A moment has no `durationMs`. */
export interface Step {
  key: string
  /** A record's kind, or a part of a record, or a page view that no request stands for. */
  type: LogbookRecord['kind'] | 'span' | 'page'
  title: string
  start: number
  durationMs?: number
  level?: string
  record?: LogbookRecord
  children: Step[]
}

function listIn<Entry>(value: Entry[] | undefined): Entry[] {
  return Array.isArray(value) ? value.filter(entry => typeof entry === 'object' && entry !== null) : []
}

function isWide(record: LogbookRecord): boolean {
  return record.kind === 'request' || record.kind === 'task'
}

function stepOf(record: LogbookRecord): Step {
  const { eventId: key, kind: type, level, error } = record
  const end = Date.parse(record.timestamp)
  const step = { key, type, level, record, title: headlineOf(record).title }
  if (!isWide(record)) return { ...step, start: end, children: [] }

  // A wide event is stamped when it ends, and its spans count from when it began.
  const durationMs = Number(record.durationMs) || 0
  const start = end - durationMs
  const parts: Omit<Step, 'key' | 'children'>[] = [
    ...listIn(record.spans).map(span => ({ type: 'span' as const, title: asText(span.name), start: start + span.startMs, durationMs: span.durationMs, level: span.error === undefined ? undefined : 'error' })),
    ...listIn(record.logs).map(log => ({ type: 'log' as const, title: asText(log.message), start: Date.parse(log.timestamp), level: log.level })),
    ...error ? [{ type: 'error' as const, title: asText(error.message), start: end, level: 'error' }] : [],
  ]
  return { ...step, start, durationMs, children: parts.map((part, place) => ({ ...part, key: `${key} ${place}`, record, children: [] })) }
}

function endOf(step: Step): number {
  return Math.max(step.start + (step.durationMs ?? 0), ...step.children.map(endOf))
}

function holds(step: Step, other: Step): boolean {
  return step === other || step.children.some(child => holds(child, other))
}

/** Nests the records of one trace by their span ids. */
function buildTree(records: LogbookRecord[]): Step[] {
  const steps = records.map(stepOf)
  const owners = new Map(steps.filter(({ record }) => record!.spanId && isWide(record!)).map(step => [step.record!.spanId, step]))
  const pageViews: Step[] = []
  // A page reached by navigation in the browser has a span id and no request.
  for (const { spanId, source, path } of records) {
    if (source !== 'client' || !spanId || owners.has(spanId)) continue
    pageViews.push({ key: spanId, type: 'page', title: `Page ${asText(path)}`, start: Infinity, children: [] })
    owners.set(spanId, pageViews.at(-1)!)
  }

  const roots = steps.filter((step) => {
    const { spanId, parentSpanId } = step.record!
    const parent = owners.get(isWide(step.record!) ? parentSpanId : spanId)
    // Ids come from outside, and may form a ring.
    if (!parent || holds(step, parent)) return true
    parent.children.push(step)
    return false
  })

  for (const view of pageViews) {
    view.start = Math.min(...view.children.map(child => child.start))
    view.durationMs = endOf(view) - view.start
  }
  return [...pageViews.filter(view => view.children.length), ...roots]
}

export interface Waterfall {
  rows: (Step & { depth: number })[]
  start: number
  durationMs: number
}

function flatten(steps: Step[], depth: number): Waterfall['rows'] {
  return steps.toSorted((a, b) => a.start - b.start).flatMap(step => [{ ...step, depth }, ...flatten(step.children, depth + 1)])
}

/** `records` are the oldest first, which decides the order of those in one millisecond. */
export function buildWaterfall(records: LogbookRecord[]): Waterfall {
  const roots = buildTree(records)
  const rows = flatten(roots, 0)
  const start = rows.reduce((earliest, row) => row.start < earliest ? row.start : earliest, Infinity)
  return { rows, start, durationMs: Math.max(1, ...roots.map(root => endOf(root) - start || 0)) }
}
