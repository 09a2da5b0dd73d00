import { statSync } from 'node:fs'
import { resolve } from 'pathe'
import type { LogbookRecord } from '../../runtime/core/records/record'
import { type Hit, hitsOnEachSide } from '../../runtime/node/log-files/entries'
import { DEFAULT_STORE_PATH, openSqliteStore, type SqliteStore } from '../../runtime/store/sqlite/sqlite-store'
import type { App } from '../app'
import type { Selection } from '../record-filter'
import type { Terminal } from '../terminal'
import { keepPolling } from './follow'

export const STORE_ARG = { store: { type: 'string', valueHint: 'file', description: 'A SQLite store; with no other input, the app\'s own is read' } } as const

interface StoreTail {
  path: string | undefined
  selection: Selection
  limit: number
  follow: boolean | undefined
  show: (record: LogbookRecord) => void
}

const PAGE_SIZE = 1000

function locate({ rootDir, options: { store } }: App, cwd: string, given: string | undefined): string {
  if (!given && store && store.driver !== 'sqlite') throw new Error('No input was given, and the app\'s store is not a local one. Name a log file, or pipe one in.')
  const path = given ? resolve(cwd, given) : resolve(rootDir, process.env.NUXT_LOGBOOK_STORE_PATH || (store && store.driver === 'sqlite' && store.path) || DEFAULT_STORE_PATH)
  // Opening a store would make one.
  if (statSync(path, { throwIfNoEntry: false })?.size) return path
  throw new Error(given ? `--store is "${given}", but there is no store at ${path}.` : `No input was given, and there is no store at ${path}. Name a log file, pipe one in, or run the app in development first.`)
}

async function withStore<Result>(path: string, work: (store: SqliteStore) => Promise<Result>): Promise<Result> {
  const store = openSqliteStore({ path })
  try {
    return await work(store)
  }
  finally {
    await store.close()
  }
}

/** The store's counts, which were taken before sampling and outlast its records. */
export function readStoredHits(app: App, { cwd }: Terminal, given: string | undefined): Promise<Hit[]> {
  const path = locate(app, cwd, given)
  return withStore(path, async (store) => {
    const hits = await store.readHits()
    if (!hits.length && !(await store.find({ limit: 1 })).events.length) throw new Error(`The store at ${path} is empty. Use the app first, or name a log file.`)
    return hits.flatMap(hitsOnEachSide)
  })
}

async function latestRecords(store: SqliteStore, { selection, limit }: StoreTail, terminal: Terminal): Promise<LogbookRecord[]> {
  const found: LogbookRecord[] = []
  let searched = 0
  let cursor: string | undefined
  do {
    const page = await store.find({ ...selection.query, limit: PAGE_SIZE, cursor })
    found.push(...page.events.filter(selection.matches))
    cursor = page.cursor
    searched += page.events.length
    terminal.progress(() => `Searched ${searched} records`)
  } while (cursor && found.length < limit)
  terminal.endProgress()
  return found.slice(0, limit).reverse()
}

/** Shows the latest matching records, oldest first, and with `follow` those that are written later. */
export function tailStore(app: App, terminal: Terminal, tail: StoreTail): Promise<void> {
  const { selection, show } = tail
  return withStore(locate(app, terminal.cwd, tail.path), async (store) => {
    let { last } = await store.arrivals({ limit: 1 })
    const latest = await latestRecords(store, tail, terminal)
    latest.forEach(show)
    if (!tail.follow) return
    // A record that was written between the two queries is in both.
    const shown = new Set(latest.map(record => record.eventId))
    await keepPolling(terminal, async () => {
      for (let isBehind = true; isBehind;) {
        const page = await store.arrivals({ ...selection.query, after: last, limit: PAGE_SIZE })
        page.events.filter(record => !shown.has(record.eventId) && selection.matches(record)).forEach(show)
        last = page.last
        isBehind = page.events.length === PAGE_SIZE
        await terminal.drained()
      }
    })
  })
}
