import { SQLITE_DEFAULTS, type SqliteStoreOptions } from '../../core/options/store-options'
import { messageOf } from '../../core/records/notices'
import { toRecordRow } from '../../drains/clickhouse/record-row'
import { SqliteUnavailableError } from '../../node/sqlite/driver'
import { openSqlite, type SqliteDatabase, sqliteFaultOf } from '../../node/sqlite/open'
import type { RecordFilter, Store } from '../store'
import { type Arrivals, countVolume, findArrivals, findRecords, sumHits, summarizeRoutes } from './queries'
import { pruneHits, pruneRecords, usedBytes } from './retention'
import { migrate } from './schema'

/** Relative to the project in development, and to the working directory in production. */
export const DEFAULT_STORE_PATH: string = SQLITE_DEFAULTS.path

export interface SqliteStore extends Store {
  /** Applies the retention to a store that gets no writes. */
  prune: () => Promise<void>
  /**
   * For following the store: what was written after the place `after`, oldest first, whatever its timestamps.
   * With no `after`, the last `limit` records.
   */
  arrivals: (query: RecordFilter & { after?: number, limit: number }) => Promise<Arrivals>
}

const BUSY_TIMEOUT_MS = 5000
const COLUMNS = ['time', 'event_id', 'level', 'kind', 'source', 'service', 'name', 'request_id', 'trace_id', 'target', 'method', 'route', 'status', 'duration_ms', 'weight', 'body'] as const
const INSERT_RECORD = `INSERT OR IGNORE INTO records (${COLUMNS.join(', ')}) VALUES (${COLUMNS.map(() => '?').join(', ')})`

function openDatabase(path: string): SqliteDatabase {
  let database: SqliteDatabase | undefined
  try {
    database = openSqlite(path, { busyTimeoutMs: BUSY_TIMEOUT_MS })
    migrate(database)
    // With a write-ahead log, readers and the writer never wait for each other.
    database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 16777216; PRAGMA wal_autocheckpoint = 4000; PRAGMA cache_size = -16000')
    return database
  }
  catch (error) {
    database?.close()
    if (error instanceof SqliteUnavailableError) throw error
    const advice = sqliteFaultOf(error) === 'damaged' ? '. Move the file away, and a new one is made.' : ''
    throw new Error(`${path} cannot be opened: ${messageOf(error)}${advice}`, { cause: error })
  }
}

/**
 * Opens the file, or makes it, and works on the calling thread. Only `write` and `prune` apply `retention`, so a reader deletes nothing.
 * It throws `SqliteUnavailableError` where the runtime has no SQLite.
 */
export function openSqliteStore({ path = DEFAULT_STORE_PATH, retention: given }: Omit<SqliteStoreOptions, 'driver'> = {}): SqliteStore {
  const retention = { ...SQLITE_DEFAULTS.retention, ...given }
  const database = openDatabase(path)
  return {
    async write(records) {
      const rows = records.map(toRecordRow)
      const insert = database.prepare(INSERT_RECORD)
      database.transaction(() => rows.forEach(row => insert.run(...COLUMNS.map(column => row[column]))))
      pruneRecords(database, retention)
    },
    async prune() {
      pruneRecords(database, retention)
      pruneHits(database, retention)
    },
    find: async query => findRecords(database, query),
    arrivals: async query => findArrivals(database, query),
    volume: async (filter, stepMs) => countVolume(database, filter, stepMs),
    routes: async range => summarizeRoutes(database, range),
    async saveHits(processId, hits) {
      const save = database.prepare('INSERT OR REPLACE INTO hits (name, process_id, client, server, last_seen_at) VALUES (?, ?, ?, ?, ?)')
      database.transaction(() => hits.forEach(({ name, client, server, lastSeenAt }) => save.run(name, processId, client, server, lastSeenAt)))
    },
    readHits: async exceptProcessId => sumHits(database, exceptProcessId ?? ''),
    async describe() {
      const { oldest } = database.prepare<{ oldest: number | null }>('SELECT min(time) AS oldest FROM records').get()!
      return { driver: 'sqlite', location: path, bytes: usedBytes(database), oldestAt: oldest ?? undefined }
    },
    close: async () => database.close(),
  }
}
