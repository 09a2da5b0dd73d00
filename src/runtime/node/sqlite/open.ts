import { builtInModule } from '../../core/host-process'
import { findDriver } from './driver'

/** What every driver can bind. Booleans and `undefined` are not among them. */
export type SqlValue = string | number | null

/** A prepared statement with `?` parameters. */
export interface SqliteStatement<Row> {
  run: (...parameters: SqlValue[]) => { changes: number, lastInsertRowid: number }
  get: (...parameters: SqlValue[]) => Row | undefined
  all: (...parameters: SqlValue[]) => Row[]
}

/** The same small, synchronous interface over each driver. */
export interface SqliteDatabase {
  exec: (sql: string) => void
  /** Statements are cached by their text, so there is no need to hold on to one. */
  prepare: <Row = Record<string, SqlValue>>(sql: string) => SqliteStatement<Row>
  /** Takes the write lock, runs `work`, and commits. It rolls back if `work` throws. */
  transaction: <Result>(work: () => Result) => Result
  close: () => void
}

const MAX_CACHED_STATEMENTS = 200
const RESULT_CODES: Record<number, SqliteFault> = { 5: 'busy', 6: 'busy', 11: 'damaged', 26: 'damaged' }

export type SqliteFault = 'busy' | 'damaged'

/** Tells a locked or damaged database from other failures, whichever driver threw. */
export function sqliteFaultOf(error: unknown): SqliteFault | undefined {
  const { errcode, rawCode, errno, message } = Object(error) as Record<string, number | undefined>
  const text = String(message)
  return RESULT_CODES[(errcode ?? rawCode ?? Math.max(errno ?? 0, 0)) & 0xFF]
    ?? (/database is locked/.test(text) ? 'busy' : /not a database|malformed/.test(text) ? 'damaged' : undefined)
}

/** Opens a database, and makes its file and folder if need be. It sets no pragma but `busy_timeout`. */
export function openSqlite(path: string, { busyTimeoutMs = 1000 }: { busyTimeoutMs?: number } = {}): SqliteDatabase {
  const { Database, takesList } = findDriver()
  if (path !== ':memory:') builtInModule<typeof import('node:fs')>('node:fs')!.mkdirSync(builtInModule<typeof import('node:path')>('node:path')!.dirname(path), { recursive: true })
  const native = new Database(path)
  const statements = new Map<string, SqliteStatement<unknown>>()
  native.exec(`PRAGMA busy_timeout = ${Math.round(busyTimeoutMs)}`)

  function compile(sql: string): SqliteStatement<unknown> {
    const statement = native.prepare(sql)
    const all = (...parameters: SqlValue[]): unknown[] => takesList ? statement.all(parameters) : statement.all(...parameters)
    return {
      all,
      // Not the driver's own: libsql's adds a key to the row, and Bun's gives null for none.
      get: (...parameters) => all(...parameters)[0],
      run(...parameters) {
        const { changes, lastInsertRowid } = takesList ? statement.run(parameters) : statement.run(...parameters)
        return { changes: Number(changes), lastInsertRowid: Number(lastInsertRowid) }
      },
    }
  }

  return {
    exec: sql => void native.exec(sql),
    prepare<Row>(sql: string) {
      if (!statements.has(sql)) {
        if (statements.size >= MAX_CACHED_STATEMENTS) statements.delete(statements.keys().next().value!)
        statements.set(sql, compile(sql))
      }
      return statements.get(sql) as SqliteStatement<Row>
    },
    transaction(work) {
      native.exec('BEGIN IMMEDIATE')
      try {
        const result = work()
        native.exec('COMMIT')
        return result
      }
      catch (error) {
        // A statement that failed may be left half run.
        statements.clear()
        try {
          native.exec('ROLLBACK')
        }
        catch {
          // After some failures, a full disk among them, SQLite has rolled back by itself.
        }
        throw error
      }
    },
    close() {
      statements.clear()
      native.close()
    },
  }
}
