import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buildApp } from '../../test/support/build'
import { sleep } from '../../test/support/run'
import { median, startServer } from '../load'
import { fill } from './fill'

const RECORDS = 1_000_000
const HOURS = 24
const RUNS = 5
const STALL_TARGET_MS = 50

async function timed(url: string) {
  const startedAt = performance.now()
  const response = await fetch(url, { headers: { authorization: 'Bearer bench' } })
  const text = await response.text()
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${text}`)
  return { ms: performance.now() - startedAt, text }
}

async function timeQuery(url: string, query: string, isRight: (reply: any) => unknown) {
  const { ms, text } = await timed(`${url}/_logbook/api/${query}`)
  if (!isRight(JSON.parse(text))) throw new Error(`${query} gave a wrong answer: ${text.slice(0, 200)}`)
  return ms
}

/** The median time of some work, and the slowest of the app's replies while it ran. */
async function measure(url: string, work: () => Promise<number>) {
  const times: number[] = []
  let slowestPing = 0
  const pinging = (async () => {
    for (; times.length < RUNS; await sleep(2)) slowestPing = Math.max(slowestPing, (await timed(`${url}/ping`)).ms)
  })()
  while (times.length < RUNS) times.push(await work())
  await pinging
  return { ms: median(times), slowestPing }
}

async function report(url: string) {
  for (let warmUp = 0; warmUp < 200; warmUp++) await timed(`${url}/ping`)
  const [{ traceId }] = JSON.parse((await timed(`${url}/_logbook/api/events?limit=1&until=${Date.now() - HOURS * 1_800_000}`)).text).events
  const cases: [name: string, query: string, targetMs: number | undefined, isRight: (reply: any) => unknown][] = [
    ['newest page', 'events', 50, ({ events }) => events.length === 100],
    ['a trace', `events?traceId=${traceId}&limit=1000`, 50, ({ events }) => events.length === 10],
    ['coverage', 'catalog', 50, ({ events }) => events[0].client === 1000],
    ['routes, last hour', 'routes?since=1h', 500, ({ routes }) => routes.length > 40],
    ['search with no match, last hour', 'events?since=1h&q=unobtainium', 500, ({ events }) => !events.length],
    ['volume, last hour', 'volume?since=1h', undefined, ({ counts }) => counts.length],
    ['routes, all records', 'routes', undefined, ({ routes }) => routes.length > 40],
    ['search with no match, all records', 'events?q=unobtainium', undefined, ({ events }) => !events.length],
  ]
  const rows: Record<string, object> = {}
  for (const [name, query, targetMs, isRight] of cases) {
    const { ms, slowestPing } = await measure(url, () => timeQuery(url, query, isRight))
    const met = ms < (targetMs ?? Infinity) && slowestPing < STALL_TARGET_MS
    rows[name] = { 'median ms': Number(ms.toFixed(1)), 'target ms': targetMs ?? '', 'slowest app reply ms': Number(slowestPing.toFixed(1)), met }
    if (!met) process.exitCode = 1
  }
  console.table(rows)
  const { slowestPing } = await measure(url, () => sleep(2000).then(() => 0))
  console.log(`With no query running, the slowest app reply took ${slowestPing.toFixed(1)} ms`)
}

/** Times the inspector's API on a built app whose SQLite store is full, and the app's own replies meanwhile. */
export async function store() {
  const entry = join(await buildApp('bench/store/app'), 'server/index.mjs')
  const folder = mkdtempSync(join(tmpdir(), 'logbook-bench-'))
  const path = join(folder, 'store.sqlite')
  try {
    console.log(`\nThe SQLite store with ${RECORDS} records over ${HOURS} h, Node ${process.versions.node}`)
    const { bytes = 0, writingMs } = await fill(path, RECORDS, HOURS)
    console.log(`Wrote ${Math.round(RECORDS / writingMs * 1000)} records a second, at ${Math.round(bytes / RECORDS)} bytes each`)
    const server = await startServer(process.execPath, [entry], { NUXT_LOGBOOK_STORE_PATH: path })
    await report(server.url).finally(server.stop)
  }
  finally {
    rmSync(folder, { recursive: true })
  }
}
