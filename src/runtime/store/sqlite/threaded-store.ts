import { resolve } from 'node:path'
import type { SqliteStoreOptions } from '../../core/options/store-options'
import { notify } from '../../core/records/notices'
import { SqliteUnavailableError } from '../../node/sqlite/driver'
import { createMemoryStore } from '../memory'
import type { Store } from '../store'
import { StoreThread } from './thread'

const PRUNE_INTERVAL_MS = 600_000

/**
 * The SQLite store as a server uses it. Every driver is synchronous, so it runs on two threads:
 * no disk, lock or query holds up the app, and no query holds up a write. `workerSource` is the bundle of `worker.ts`.
 */
export async function openThreadedStore({ path, retention }: Required<SqliteStoreOptions>, workerSource: string, baseDirectory: string = '.'): Promise<Store> {
  const options = { path: resolve(baseDirectory, path), retention }
  const writer = new StoreThread(workerSource, options)
  const reader = new StoreThread(workerSource, options)

  // Any other failure is reported by the writes that meet it.
  const prune = (): Promise<Error | undefined> => writer.method('prune')().then(() => undefined, (error: Error) => error)
  const failure = await prune()
  if (failure instanceof SqliteUnavailableError) {
    const notice = `${failure.message} Until then the inspector shows only the latest records of this process.`
    notify('store', notice)
    await writer.stop()
    return createMemoryStore(notice)
  }

  const timer = setInterval(prune, PRUNE_INTERVAL_MS).unref()
  return {
    write: writer.method('write'),
    saveHits: writer.method('saveHits'),
    find: reader.method('find'),
    volume: reader.method('volume'),
    routes: reader.method('routes'),
    readHits: reader.method('readHits'),
    describe: reader.method('describe'),
    async close() {
      clearInterval(timer)
      await reader.stop()
      await writer.stop()
    },
  }
}
