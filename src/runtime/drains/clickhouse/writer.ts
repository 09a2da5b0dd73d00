import type { DrainContext } from '../../core/records/record'
import { MEBIBYTE } from '../../core/values/units'
import type { Timed } from '../drain'
import { type HttpOptions, sendToTarget } from '../http/http-drain'
import { type Encoded, type HttpTarget, jsonLines } from '../http/send'
import { hashOf } from '../mapping/hash'
import { BatchError } from '../pipeline/delivery-error'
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
  return hashOf(entries.map(entry => entry.context.event.eventId).join())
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
    body: jsonLines,
  }

  async function insert(batch: DrainContext[], timed: Timed): Promise<void> {
    const failures = await sendToTarget(target, batch, http, timed)
    if (failures.length) throw new BatchError(failures)
  }

  return { table, write: (batch, timed) => table.use(timed, () => insert(batch, timed)) }
}
