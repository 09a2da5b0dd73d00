// Times the inspector's API on a built app whose SQLite store is full, and the app's own replies meanwhile.
// node bench/store/run.mjs [--records 1000000] [--hours 24]
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { fill } from './fill.mjs'

const RUNS = 5
const STALL_TARGET_MS = 50

const { values } = parseArgs({ options: { records: { type: 'string', default: '1000000' }, hours: { type: 'string', default: '24' } } })
const [records, hours] = [Number(values.records), Number(values.hours)]
if (!(records >= 1000 && hours > 0)) throw new Error('--records must be 1000 or more, and --hours above 0.')

async function startApp(path) {
  const cwd = join(import.meta.dirname, 'app')
  execFileSync(join(cwd, '../../../node_modules/.bin/nitropack'), ['build'], { cwd, stdio: 'pipe' })
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  const env = { ...process.env, HOST: '127.0.0.1', PORT: port, NUXT_LOGBOOK_STORE_PATH: path }
  const child = spawn(process.execPath, ['.output/server/index.mjs'], { cwd, env, stdio: ['ignore', 'pipe', 'inherit'], timeout: 600_000 })
  await once(child.stdout, 'data')
  return { child, url: `http://127.0.0.1:${port}` }
}

async function timed(url) {
  const startedAt = performance.now()
  const response = await fetch(url, { headers: { authorization: 'Bearer bench' } })
  const text = await response.text()
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${text}`)
  return { ms: performance.now() - startedAt, text }
}

async function timeQuery(url, query, isRight) {
  const { ms, text } = await timed(`${url}/_logbook/api/${query}`)
  if (!isRight(JSON.parse(text))) throw new Error(`${query} gave a wrong answer: ${text.slice(0, 200)}`)
  return ms
}

/** The median time of some work, and the slowest of the app's replies while it ran. */
async function measure(url, work) {
  const times = []
  let slowestPing = 0
  const pinging = (async () => {
    for (; times.length < RUNS; await sleep(2)) slowestPing = Math.max(slowestPing, (await timed(`${url}/ping`)).ms)
  })()
  while (times.length < RUNS) times.push(await work())
  await pinging
  return { median: times.sort((a, b) => a - b)[RUNS >> 1], slowestPing }
}

async function report(url) {
  for (let warmUp = 0; warmUp < 200; warmUp++) await timed(`${url}/ping`)
  const [{ traceId }] = JSON.parse((await timed(`${url}/_logbook/api/events?limit=1&until=${Date.now() - Math.round(hours * 1_800_000)}`)).text).events
  const cases = [
    ['newest page', 'events', 50, ({ events }) => events.length === 100],
    ['a trace', `events?traceId=${traceId}&limit=1000`, 50, ({ events }) => events.length === 10],
    ['coverage', 'catalog', 50, ({ events }) => events[0].client === 1000],
    ['routes, last hour', 'routes?since=1h', 500, ({ routes }) => routes.length > 40],
    ['search with no match, last hour', 'events?since=1h&q=unobtainium', 500, ({ events }) => !events.length],
    ['volume, last hour', 'volume?since=1h', undefined, ({ counts }) => counts.length],
    ['routes, all records', 'routes', undefined, ({ routes }) => routes.length > 40],
    ['search with no match, all records', 'events?q=unobtainium', undefined, ({ events }) => !events.length],
  ]
  const rows = {}
  for (const [name, query, targetMs, isRight] of cases) {
    const { median, slowestPing } = await measure(url, () => timeQuery(url, query, isRight))
    const met = median < (targetMs ?? Infinity) && slowestPing < STALL_TARGET_MS
    rows[name] = { 'median ms': Number(median.toFixed(1)), 'target ms': targetMs ?? '', 'slowest app reply ms': Number(slowestPing.toFixed(1)), met }
    if (!met) process.exitCode = 1
  }
  console.table(rows)
  const { slowestPing } = await measure(url, () => sleep(2000, 0))
  console.log(`With no query running, the slowest app reply took ${slowestPing.toFixed(1)} ms`)
}

const folder = mkdtempSync(join(tmpdir(), 'logbook-bench-'))
let app
try {
  console.log(`${records} records over ${hours} h, Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`)
  const { bytes, writingMs } = await fill(join(folder, 'store.sqlite'), records, hours)
  console.log(`Wrote ${Math.round(records / writingMs * 1000)} records a second, at ${Math.round(bytes / records)} bytes each`)
  app = await startApp(join(folder, 'store.sqlite'))
  await report(app.url)
}
finally {
  if (app?.child.kill()) await once(app.child, 'close')
  rmSync(folder, { recursive: true })
}
