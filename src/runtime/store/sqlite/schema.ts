import type { SqliteDatabase } from '../../node/sqlite/open'

/** "LOGS". It tells our file from another database that `path` may name by mistake. */
const APPLICATION_ID = 0x4C4F4753

/** The entry at index n takes a file from format n to n + 1. Released entries never change: add one. */
export const MIGRATIONS: string[] = [`
  CREATE TABLE records (
    arrival INTEGER PRIMARY KEY AUTOINCREMENT,
    time INTEGER NOT NULL, event_id TEXT NOT NULL UNIQUE,
    level TEXT NOT NULL, kind TEXT NOT NULL, source TEXT NOT NULL, service TEXT NOT NULL, name TEXT NOT NULL,
    request_id TEXT NOT NULL, trace_id TEXT NOT NULL, target TEXT NOT NULL,
    method TEXT NOT NULL, route TEXT NOT NULL, status INTEGER NOT NULL, duration_ms REAL NOT NULL, weight REAL NOT NULL,
    body TEXT NOT NULL
  );
  CREATE INDEX records_by_time ON records (time, arrival, level, kind, source);
  CREATE INDEX records_by_name ON records (name, time) WHERE name != '';
  CREATE INDEX records_by_request ON records (request_id, time) WHERE request_id != '';
  CREATE INDEX records_by_trace ON records (trace_id, time) WHERE trace_id != '';
  CREATE INDEX records_by_target ON records (target, time) WHERE target != '';
  CREATE INDEX requests_by_time ON records (time, method, route, duration_ms, status, weight, kind) WHERE kind = 'request';
  CREATE TABLE hits (
    name TEXT NOT NULL, process_id TEXT NOT NULL, client INTEGER NOT NULL, server INTEGER NOT NULL, last_seen_at INTEGER NOT NULL,
    PRIMARY KEY (name, process_id)
  ) WITHOUT ROWID;
`]

export function pragma(database: SqliteDatabase, name: string): number {
  return Number(database.prepare(`PRAGMA ${name}`).get()![name])
}

/** The format of the file, or 0 for an empty one. It throws for a file that we must not touch. */
function readFormat(database: SqliteDatabase, latest: number): number {
  const isEmpty = !database.prepare('SELECT 1 FROM sqlite_master LIMIT 1').get()
  if (isEmpty) return 0
  if (pragma(database, 'application_id') !== APPLICATION_ID) throw new Error('It is another program\'s database. Give logbook.store.path a file of its own.')
  const format = pragma(database, 'user_version')
  if (format > latest) throw new Error(`It has format ${format}, and this version reads up to ${latest}. Upgrade nuxt-logbook, or move the file away.`)
  return format
}

/** Brings a file to the latest format, wholly or not at all. */
export function migrate(database: SqliteDatabase, migrations: string[] = MIGRATIONS): void {
  const format = readFormat(database, migrations.length)
  if (format === migrations.length) return
  // It takes effect only before the first write, and lets the file shrink.
  if (format === 0) database.exec('PRAGMA auto_vacuum = INCREMENTAL')
  database.transaction(() => {
    // Another process may have got here first.
    for (const migration of migrations.slice(readFormat(database, migrations.length))) database.exec(migration)
    database.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${migrations.length}`)
  })
}
