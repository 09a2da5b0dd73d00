import type { DrainContext } from '../../core/records/record'
import type { Timed } from '../drain'
import { type HttpOptions, sendToTarget } from '../http/http-drain'
import type { Encoded, HttpTarget } from '../http/send'
import { BatchError } from '../pipeline/delivery-error'
import { MEBIBYTE } from '../pipeline/options'
import type { Connection } from './connection'
import { toRecordRow } from './record-row'
import { LazyTable, recordsTable } from './tables'

export interface Writer {
  table: LazyTable
  write: (batch: DrainContext[], timed: Timed) => Promise<void>
}

/** ClickHouse prefers few, large inserts. */
export const CLICKHOUSE_PIPELINE = { batch: { size: 5000, intervalMs: 1000, maxBytes: 4 * MEBIBYTE }, concurrency: 4, maxBufferSize: 50_000, retry: { maxAttempts: 5 } }

/** The same for the same records and different for any others, since ClickHouse discards an insert whose token it has seen. */
function deduplicationToken(entries: Encoded[]): string {
  const ids = entries.map(entry => String(entry.context.event.eventId))
  const joined = ids.join()
  let first = 0x811C9DC5
  let second = 0
  for (let index = 0; index < joined.length; index++) {
    first = Math.imul(first ^ joined.charCodeAt(index), 0x01000193)
    second = Math.imul(second ^ (second >>> 15) ^ first, 0x5BD1E995)
  }
  return [ids[0]!.slice(0, 128), ids.length, first >>> 0, second >>> 0].join('-')
}

export function createWriter(connection: Connection, http: HttpOptions = {}): Writer {
  const table = new LazyTable(connection, connection.table, recordsTable(connection.retentionDays))
  const target: HttpTarget = {
    ...connection.target,
    url: entries => connection.insertUrl(table.name, { async_insert_deduplicate: '1', insert_deduplication_token: deduplicationToken(entries) }),
    gzip: true,
    limits: { records: 50_000, bytes: 16 * MEBIBYTE },
    encode({ event }) {
      const row = toRecordRow(event)
      return JSON.stringify({ ...row, time: new Date(row.time).toISOString() })
    },
    body: entries => entries.map(entry => `${entry.text}\n`).join(''),
  }

  async function insert(batch: DrainContext[], timed: Timed): Promise<void> {
    const failures = await sendToTarget(target, batch, http, timed)
    if (failures.length) throw new BatchError(failures)
  }

  return { table, write: (batch, timed) => table.use(timed, () => insert(batch, timed)) }
}
