import { existsSync, renameSync, statSync } from 'node:fs'
import { notify } from '../../core/records/notices'
import { openSqlite, type SqliteDatabase } from '../sqlite/open'

const FORMAT_VERSION = 1
/** "LGBQ" */
const APPLICATION_ID = 0x4C474251
/** The wait for another process's lock blocks this one, so it is short and tried again. */
const BUSY_TIMEOUT_MS = 25

// Bodies have a table of their own, since SQLite writes a whole row again for any change.
const SCHEMA = `
  CREATE TABLE batches (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    queue TEXT NOT NULL,
    records INTEGER NOT NULL,
    bytes INTEGER NOT NULL,
    since INTEGER NOT NULL,
    due_at INTEGER NOT NULL,
    is_retry INTEGER NOT NULL,
    failures INTEGER NOT NULL,
    strikes INTEGER NOT NULL,
    owner TEXT
  );
  CREATE INDEX batches_due ON batches (queue, is_retry, due_at);
  CREATE INDEX batches_owned ON batches (owner) WHERE owner IS NOT NULL;
  CREATE TABLE bodies (id INTEGER PRIMARY KEY, lines TEXT NOT NULL);
  CREATE TABLE totals (queue TEXT PRIMARY KEY, records INTEGER NOT NULL, bytes INTEGER NOT NULL);
  CREATE TRIGGER batch_added AFTER INSERT ON batches BEGIN
    INSERT INTO totals VALUES (new.queue, new.records, new.bytes)
    ON CONFLICT (queue) DO UPDATE SET records = records + new.records, bytes = bytes + new.bytes;
  END;
  CREATE TRIGGER batch_removed AFTER DELETE ON batches BEGIN
    DELETE FROM bodies WHERE id = old.id;
    UPDATE totals SET records = records - old.records, bytes = bytes - old.bytes WHERE queue = old.queue;
  END;
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${FORMAT_VERSION};
`

/** The file of a queue. One that cannot be used is set aside, never deleted. */
export class QueueFile {
  private database?: SqliteDatabase
  private inode?: number
  private isReady = false

  constructor(readonly path: string) {}

  /** Opens it if need be. It also notices a file that another process has set aside. */
  open(): SqliteDatabase {
    if (this.isReady && this.inode === this.currentInode()) return this.database!
    this.close()
    const database = this.database = openSqlite(this.path, { busyTimeoutMs: BUSY_TIMEOUT_MS })
    this.inode = this.currentInode()
    const version = this.readVersion(database)
    if (version > FORMAT_VERSION) {
      this.setAside('newer', `has format ${version}, and this version of nuxt-logbook reads format ${FORMAT_VERSION}`)
      return this.open()
    }
    if (!version) database.exec('PRAGMA auto_vacuum = INCREMENTAL')
    database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 8388608')
    // Another process may have made the tables meanwhile.
    if (!version) database.transaction(() => this.readVersion(database) || database.exec(SCHEMA))
    this.isReady = true
    return database
  }

  setAside(label: 'damaged' | 'newer', problem: string): void {
    if (this.inode !== undefined && this.inode === this.currentInode()) {
      const target = `${this.path}.${label}-${Date.now()}-${process.pid}`
      // The log goes first and before the close, which would otherwise write it into the file or delete it.
      for (const suffix of ['-wal', '-shm', '']) if (existsSync(this.path + suffix)) renameSync(this.path + suffix, target + suffix)
      notify(`queue:${target}`, `The queue file ${this.path} ${problem}. It is kept as ${target}, its records are not sent, and a new queue begins.`)
    }
    this.close()
  }

  close(): void {
    const { database } = this
    this.database = undefined
    this.isReady = false
    try {
      database?.close()
    }
    catch {
      // All that was written is committed.
    }
  }

  private currentInode(): number | undefined {
    return statSync(this.path, { throwIfNoEntry: false })?.ino
  }

  /** 0 for an empty database. */
  private readVersion(database: SqliteDatabase): number {
    const { version, application, tables } = database.prepare<Record<'version' | 'application' | 'tables', number>>(`
      SELECT user_version AS version, application_id AS application, (SELECT count(*) FROM sqlite_master) AS tables
      FROM pragma_user_version, pragma_application_id
    `).get()!
    if (application !== APPLICATION_ID && (tables || version)) throw new Error('It is a database of something else. Give the queue a `path` of its own.')
    return version
  }
}
