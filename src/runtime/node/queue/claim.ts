import type { PipelineLimits } from '../../drains/pipeline/options'
import type { BatchRow, QueueTable } from './queue-table'

/** Stored batches on loan as one. */
export interface Claim {
  rows: BatchRow[]
  lines: string[]
}

const MAX_ROWS = 500

/** The first batches that fit in one send, and when they should leave. Those that have failed go alone. */
export function nextRows(table: QueueTable, isRetry: boolean, { batchSize, batchBytes, intervalMs }: PipelineLimits): { rows: BatchRow[], dueAt: number } {
  const [first] = table.due(isRetry, 1)
  if (!first) return { rows: [], dueAt: table.nextDueAt(isRetry) }
  if (isRetry || first.records >= batchSize) return { rows: [first], dueAt: 0 }
  const rows: BatchRow[] = []
  let records = 0
  let bytes = 0
  for (const row of table.due(false, Math.min(batchSize, MAX_ROWS))) {
    records += row.records
    bytes += row.bytes
    if (rows.length && (records > batchSize || bytes > batchBytes)) break
    rows.push(row)
  }
  const isFull = records >= batchSize || bytes >= batchBytes || rows.length === MAX_ROWS
  // A batch from the future means that the clock was set back.
  return { rows, dueAt: isFull || first.since > Date.now() ? 0 : first.since + intervalMs }
}

export function claim(table: QueueTable, rows: BatchRow[], { batchSize }: PipelineLimits): Claim {
  const lines = rows.flatMap(row => table.lines(row.id))
  // It was stored under a larger batch size.
  if (lines.length > batchSize) {
    table.remove(rows[0]!.id)
    table.insert({ lines: lines.splice(batchSize), since: rows[0]!.since })
    rows = [{ ...rows[0]!, id: table.insert({ lines }) }]
  }
  for (const { id } of rows) table.lease(id)
  return { rows, lines }
}
