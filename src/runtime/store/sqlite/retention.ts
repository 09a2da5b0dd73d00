import { DAY_MS, MEBIBYTE } from '../../core/values/units'
import type { SqliteDatabase } from '../../node/sqlite/open'
import { HITS_KEPT_DAYS } from '../store'
import { pragma } from './schema'

export interface Retention {
  days: number
  megabytes: number
}

/** Each step is a transaction of its own, so that another process never waits long for the lock. */
const ROWS_PER_STEP = 5000
const SPARE_PAGES = 256

export function usedBytes(database: SqliteDatabase): number {
  return (pragma(database, 'page_count') - pragma(database, 'freelist_count')) * pragma(database, 'page_size')
}

function deleteOldest(database: SqliteDatabase, count: number, before: number = Number.MAX_SAFE_INTEGER): number {
  return database.prepare('DELETE FROM records WHERE arrival IN (SELECT arrival FROM records WHERE time < ? ORDER BY time, arrival LIMIT ?)').run(before, count).changes
}

/** Records differ in size a thousandfold, so the steps start small, and grow only while they free a small part of the excess. */
function shrinkTo(database: SqliteDatabase, maxBytes: number): void {
  let count = 8
  for (let excess = usedBytes(database) - maxBytes; excess > 0 && deleteOldest(database, count);) {
    const left = usedBytes(database) - maxBytes
    count = (excess - left) * 4 < left ? Math.min(count * 2, ROWS_PER_STEP) : Math.ceil(count / 2)
    excess = left
  }
}

export function pruneRecords(database: SqliteDatabase, { days, megabytes }: Retention): void {
  while (deleteOldest(database, ROWS_PER_STEP, Date.now() - days * DAY_MS) === ROWS_PER_STEP);
  shrinkTo(database, megabytes * MEBIBYTE)
  if (pragma(database, 'freelist_count') > SPARE_PAGES) database.prepare('PRAGMA incremental_vacuum').all()
}

export function pruneHits(database: SqliteDatabase, { days }: Retention): void {
  database.prepare('DELETE FROM hits WHERE last_seen_at < ?').run(Date.now() - Math.max(days, HITS_KEPT_DAYS) * DAY_MS)
}
