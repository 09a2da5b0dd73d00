import { hostProcess } from '../../core/host-process'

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

interface NativeDatabase {
  exec: (sql: string) => unknown
  prepare: (sql: string) => {
    run: (...parameters: unknown[]) => { changes: number | bigint, lastInsertRowid: number | bigint }
    all: (...parameters: unknown[]) => unknown[]
  }
  close: () => unknown
}

interface Driver {
  Database: new (path: string) => NativeDatabase
  /** libsql takes a lone `null` for a set of named parameters, so it gets them as one list. */
  takesList?: boolean
}

const MAX_CACHED_STATEMENTS = 200
const RESULT_CODES: Record<number, SqliteFault> = { 5: 'busy', 6: 'busy', 11: 'damaged', 26: 'damaged' }

export type SqliteFault = 'busy' | 'damaged'

/** Thrown where there is no driver. Its message is one line that says what to install. */
export class SqliteUnavailableError extends Error {
  override name = 'SqliteUnavailableError'
}

// Nothing is imported by name, so that no bundler looks for a driver that the app or its host lacks.
function builtIn<Module>(id: string): Module | undefined {
  return hostProcess()?.getBuiltinModule?.(id) as Module | undefined
}

function requirePeer(name: string): unknown {
  const { createRequire } = builtIn<typeof import('node:module')>('node:module') ?? {}
  // While a built Nitro server starts, `import.meta.url` is still a placeholder.
  for (const base of createRequire ? [import.meta.url, process.argv[1], `${process.cwd()}/`] : []) {
    let path: string
    try {
      path = createRequire!(base!).resolve(name)
    }
    catch {
      continue
    }
    return createRequire!(base!)(path)
  }
}

function findDriver(): Driver {
  const native = builtIn<{ DatabaseSync?: Driver['Database'] }>('node:sqlite')?.DatabaseSync ?? builtIn<Partial<Driver>>('bun:sqlite')?.Database
  if (native) return { Database: native }
  const Database = requirePeer('libsql') as Driver['Database'] | undefined
  if (Database) return { Database, takesList: true }
  throw new SqliteUnavailableError('This runtime has no SQLite: run `npm install libsql` and build again, or use Node 22.13 or later.')
}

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
  if (path !== ':memory:') builtIn<typeof import('node:fs')>('node:fs')!.mkdirSync(builtIn<typeof import('node:path')>('node:path')!.dirname(path), { recursive: true })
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
