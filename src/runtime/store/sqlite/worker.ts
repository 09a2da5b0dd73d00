import { parentPort, workerData } from 'node:worker_threads'
import { messageOf } from '../../core/records/notices'
import { SqliteUnavailableError } from '../../node/sqlite/driver'
import { openSqliteStore, type SqliteStore } from './sqlite-store'
import type { ThreadCall, ThreadReply, ThreadSetup } from './thread'

// The entry of a store's thread. It is bundled on its own, and started from its text.

const { options, entryUrl } = workerData as ThreadSetup
let store: SqliteStore | undefined

// A thread started from text has no file, so libsql is looked for from the server's entry.
process.argv[1] = entryUrl

async function answer({ method, parameters }: ThreadCall): Promise<Omit<ThreadReply, 'id'>> {
  try {
    // Tried again at each call, so that the store recovers once its file or disk does.
    store ??= openSqliteStore(options)
    return { result: JSON.stringify(await Reflect.apply(store[method], store, JSON.parse(parameters))) }
  }
  catch (error) {
    return { error: { message: messageOf(error), lacksSqlite: error instanceof SqliteUnavailableError } }
  }
}

parentPort!.on('message', async (call: ThreadCall) => parentPort!.postMessage({ id: call.id, ...await answer(call) }))
