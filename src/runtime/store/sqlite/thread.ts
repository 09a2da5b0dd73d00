import { Worker } from 'node:worker_threads'
import type { SqliteStoreOptions } from '../../core/options/store-options'
import { SqliteUnavailableError } from '../../node/sqlite/driver'
import type { SqliteStore } from './sqlite-store'

export interface ThreadSetup {
  options: Omit<SqliteStoreOptions, 'driver'>
  entryUrl: string
}

/** Values cross as JSON, which is quicker than a structured clone and is how they are stored. */
export interface ThreadCall {
  id: number
  method: keyof SqliteStore
  parameters: string
}

export interface ThreadReply {
  id: number
  result?: string
  error?: { message: string, lacksSqlite?: boolean }
}

const MAX_WAITING_CALLS = 100

/** A SQLite store on a thread of its own. The thread starts with the first call, again if it dies, and keeps the process alive only during one. */
export class StoreThread {
  private worker?: Worker
  private lastId = 0
  private readonly waiting = new Map<number, (reply: Omit<ThreadReply, 'id'>) => void>()

  constructor(private readonly source: string, private readonly options: ThreadSetup['options']) {}

  method<Name extends keyof SqliteStore>(method: Name): SqliteStore[Name] {
    return ((...parameters: unknown[]) => this.call(method, parameters)) as SqliteStore[Name]
  }

  async stop(): Promise<void> {
    if (!this.worker) return
    await this.call('close', []).catch(() => {})
    await this.worker?.terminate()
  }

  private async call(method: keyof SqliteStore, parameters: unknown[]): Promise<unknown> {
    if (this.waiting.size >= MAX_WAITING_CALLS) throw new Error(`${MAX_WAITING_CALLS} calls are already waiting for it. Try again shortly.`)
    const call: ThreadCall = { id: ++this.lastId, method, parameters: JSON.stringify(parameters) }
    const worker = this.worker ??= this.start()
    worker.ref()
    worker.postMessage(call)
    const { result, error } = await new Promise<Omit<ThreadReply, 'id'>>(resolve => this.waiting.set(call.id, resolve))
    this.waiting.delete(call.id)
    if (!this.waiting.size) worker.unref()
    if (error) throw error.lacksSqlite ? new SqliteUnavailableError(error.message) : new Error(error.message)
    return result && JSON.parse(result)
  }

  private start(): Worker {
    const workerData: ThreadSetup = { options: this.options, entryUrl: import.meta.url }
    // The app's preloads, such as an APM agent, are not for this thread.
    const execArgv = ['--no-warnings', ...process.execArgv.filter(flag => flag.endsWith('experimental-sqlite'))]
    let cause = 'it was stopped'
    return new Worker(this.source, { eval: true, workerData, execArgv })
      .on('message', (reply: ThreadReply) => this.waiting.get(reply.id)?.(reply))
      .on('error', error => cause = error.message)
      .on('exit', () => {
        this.worker = undefined
        for (const settle of this.waiting.values()) settle({ error: { message: `Its thread ended: ${cause}` } })
      })
  }
}
