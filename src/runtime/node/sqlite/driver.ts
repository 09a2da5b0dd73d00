import { builtInModule } from '../../core/host-process'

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

/** Thrown where there is no driver. Its message is one line that says what to install. */
export class SqliteUnavailableError extends Error {
  override name = 'SqliteUnavailableError'
}

/** Not an import, so that no bundler looks for a driver that the app lacks. */
function requirePeer(name: string): unknown {
  const { createRequire } = builtInModule<typeof import('node:module')>('node:module') ?? {}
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

export function findDriver(): Driver {
  const native = builtInModule<{ DatabaseSync?: Driver['Database'] }>('node:sqlite')?.DatabaseSync ?? builtInModule<Partial<Driver>>('bun:sqlite')?.Database
  if (native) return { Database: native }
  const Database = requirePeer('libsql') as Driver['Database'] | undefined
  if (Database) return { Database, takesList: true }
  throw new SqliteUnavailableError('This runtime has no SQLite: run `npm install libsql` and build again, or use Node 22.13 or later.')
}
