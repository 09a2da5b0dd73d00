import { randomUUID } from 'node:crypto'
import { cpSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect, it, onTestFinished } from 'vitest'
import { openSqlite } from '../../src/runtime/node/sqlite/open'
import { buildFor } from '../fixtures/drains/presets'
import { sleep } from '../support/run'
import { type Server, startProcess } from '../support/server'
import { type Reply, scratchFolder, seeded, startSink } from '../unit/drains/sink'

// Away from this repository's node_modules, so that the output has to bring its own SQLite.
const deployed = mkdtempSync(join(tmpdir(), 'logbook-deployed-'))
cpSync((await buildFor('app', 'node-server')).server, deployed, { recursive: true, dereference: true })
afterAll(() => rmSync(deployed, { recursive: true }))

const PIPELINE = JSON.stringify({ batch: { size: 20, intervalMs: 20 }, retry: { initialDelayMs: 10, maxDelayMs: 100 }, timeoutMs: 400 })
const outage = (): Reply => ({ status: 503 })
const newQueue = () => join(scratchFolder(), 'queue.sqlite')

async function start(env: Record<string, string>, folder = deployed) {
  const app = await startProcess(process.execPath, [join(folder, 'index.mjs')], { cwd: folder, env: { PIPELINE, NODE_PATH: '', ...env } })
  onTestFinished(() => app.stop())
  return app
}

const newIds = (count: number) => Array.from({ length: count }, () => randomUUID())
const missing = (ids: string[], arrived: string[]) => [...arrived.reduce((left, id) => (left.delete(id), left), new Set(ids))]

function ingest(app: Server, ids: string[]) {
  const events = ids.map((eventId, seq) => ({ kind: 'log', eventId, timestamp: Date.now(), seq, context: {}, level: 'info', message: 'from a browser' }))
  return app.fetch('/api/_logbook/ingest', { method: 'POST', body: JSON.stringify({ v: 1, sentAt: Date.now(), events }) })
}

it.each(['SIGKILL', 'SIGTERM', 'process.exit'] as const)('delivers after a restart what was handed over in an outage, before %s', async (ending) => {
  const sink = await startSink(outage)
  const env = { SINK: sink.url, QUEUE: newQueue(), PIPELINE: '{}' }
  const app = await start(env)
  await app.fetch(`/${ending === 'process.exit' ? 'exit' : 'write'}?count=40&mark=kept`).catch(() => {})
  // The second request shows that the server has had its turn, however busy the machine.
  if (ending === 'SIGKILL') await sleep(100).then(() => app.fetch('/stats'))
  await (ending === 'process.exit' ? app.exited : app.stop(ending))
  sink.answer = () => undefined
  await start(env)
  await expect.poll(() => new Set(sink.records.filter(record => record.mark).map(record => record.n)).size).toBe(40)
  expect(app.output()).not.toContain('[logbook]')
})

it('answers ingest with 503 while the queue cannot store, and with 202 once it has', async () => {
  const sink = await startSink(outage)
  const env = { SINK: sink.url, QUEUE: newQueue(), PIPELINE: '{"batch":{"intervalMs":600000}}' }
  const app = await start(env)
  expect((await ingest(app, newIds(1))).status).toBe(202)
  const other = openSqlite(env.QUEUE)
  other.exec('BEGIN IMMEDIATE')
  const ids = newIds(5)
  const refused = await ingest(app, ids)
  expect([refused.status, refused.headers.get('retry-after'), (await app.fetch('/write')).status]).toEqual([503, '2', 200])
  other.exec('COMMIT')
  await expect.poll(async () => (await ingest(app, ids)).status).toBe(202)
  await app.stop('SIGKILL')
  sink.answer = () => undefined
  await start(env)
  await expect.poll(() => missing(ids, sink.ids())).toEqual([])
})

it('loses no acknowledged record to sink errors, cut connections and kills, with two processes on one file', async () => {
  const [sinkRandom, killRandom] = [seeded(5), seeded(7)]
  const faults: Reply[] = [{ status: 500 }, { status: 503 }, { status: 429 }, 'cut', 'cut', 'hang']
  const sink = await startSink(() => faults[Math.floor(sinkRandom() * 14)])
  const env = { SINK: sink.url, QUEUE: newQueue(), NUXT_LOGBOOK_CONSOLE: 'false' }
  const acknowledged: string[] = []

  async function liveAndDie() {
    for (let life = 0; life < 3; life++) {
      const app = await start(env)
      const killAfter = 5 + Math.floor(killRandom() * 25)
      let answered = 0
      // Several senders, so that the kill lands in the middle of a request.
      await Promise.allSettled([1, 2, 3].map(async () => {
        while (true) {
          const ids = newIds(1 + answered % 13)
          if ((await ingest(app, ids)).status === 202) acknowledged.push(...ids)
          if (++answered === killAfter) app.child.kill('SIGKILL')
        }
      }))
      await app.stop()
    }
  }

  await Promise.all([liveAndDie(), liveAndDie()])
  expect(acknowledged.length).toBeGreaterThan(100)
  expect(missing(acknowledged, sink.ids())).not.toEqual([])
  await start(env)
  await expect.poll(() => missing(acknowledged, sink.ids()), { timeout: 40_000 }).toEqual([])
}, 120_000)

it('says in one line what to install where there is no SQLite, and still delivers', async () => {
  const bare = scratchFolder()
  cpSync(deployed, bare, { recursive: true, filter: source => !source.slice(deployed.length).includes('libsql') })
  const sink = await startSink()
  // Hides the runtime's own SQLite from a Node that has one.
  const NODE_OPTIONS = process.allowedNodeEnvironmentFlags.has('--experimental-sqlite') ? '--no-experimental-sqlite' : ''
  const app = await start({ SINK: sink.url, QUEUE: newQueue(), NODE_OPTIONS }, bare)
  await app.fetch('/write?count=3&mark=a')
  await expect.poll(() => sink.records.filter(record => record.mark)).toHaveLength(3)
  expect(app.output().match(/\[logbook\].*/g)).toEqual([expect.stringContaining('npm install libsql')])
})
