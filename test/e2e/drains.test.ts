import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { buildFor } from '../fixtures/drains/presets'
import { attempt, root, run } from '../support/run'
import { freePort, startProcess } from '../support/server'
import { scratchFolder, startSink } from '../unit/drains/sink'

const { server: built } = await buildFor('app', 'node-server')
const HELD = JSON.stringify({ batch: { intervalMs: 600_000 } })

async function start(env: Record<string, string>) {
  const app = await startProcess(process.execPath, [join(built, 'index.mjs')], { env })
  onTestFinished(() => app.stop())
  return app
}

const marked = (records: any[], mark: string) => records.filter(record => record.mark === mark)

describe('shutdown', () => {
  it('delivers 40 buffered records and the request in flight on SIGTERM, with no close hook', async () => {
    const sink = await startSink()
    const app = await start({ SINK: sink.url, PIPELINE: HELD })
    const reply = app.fetch('/slow?count=40&mark=a')
    await app.waitFor({ mark: 'a' }, 40)
    expect(sink.requests).toEqual([])
    await app.stop('SIGTERM')
    expect((await reply).status).toBe(200)
    expect(marked(sink.records, 'a')).toHaveLength(40)
    expect(sink.records.filter(record => record.path === '/slow')).toMatchObject([{ status: 200 }])
    expect(app.child.exitCode).toBe(0)
  })

  it('exits although the sink never answers, and says what was lost', async () => {
    const sink = await startSink(() => 'hang')
    const app = await start({ SINK: sink.url, PIPELINE: JSON.stringify({ timeoutMs: 600_000 }) })
    await app.fetch('/write?count=40')
    await app.stop('SIGTERM')
    expect(app.output()).toContain('The drain "http" dropped 42 records (shutdown)')
  })

  it('leaves an uncaught exception to Nitro, with the record of the same tick on stdout and at the sink', async () => {
    const sink = await startSink()
    const app = await start({ SINK: sink.url })
    await app.fetch('/crash?count=1&mark=last')
    await app.waitFor({ mark: 'last' })
    await expect.poll(() => marked(sink.records, 'last')).toHaveLength(1)
    expect(app.output()).toContain('[uncaughtException]')
    expect((await app.fetch('/write')).status).toBe(200)
  })

  it('writes the file drain\'s last records during process.exit', async () => {
    const path = join(scratchFolder(), 'events.jsonl')
    const app = await start({ LOG_FILE: path })
    await app.fetch('/exit?count=3&mark=last').catch(() => {})
    await app.exited
    expect([app.child.exitCode, readFileSync(path, 'utf8').match(/"last"/g)?.length]).toEqual([3, 3])
  })

  it('lets a plain script end by itself, once it has delivered', async () => {
    const sink = await startSink((_request, index) => index < 3 ? { status: 503 } : undefined)
    const result = await attempt(process.execPath, ['test/fixtures/drains/script.mjs'], { env: { SINK: sink.url } })
    expect([result, sink.records.length]).toEqual([{ code: 0, stdout: '', stderr: '' }, 250])
  })
})

it('delivers on a host that freezes, through a waitUntil that needs `this`, on error replies too', async () => {
  const sink = await startSink()
  const PORT = String(await freePort())
  // The process is killed where the host would freeze it, so nothing can be sent afterwards.
  const host = `
    const context = { work: [], waitUntil(promise) { this.work.push(promise) } }
    globalThis[Symbol.for('@vercel/request-context')] = { get: () => context }
    await import(${JSON.stringify(join(built, 'index.mjs'))})
    for (const path of ['/write', '/fail']) await (await fetch('http://127.0.0.1:${PORT}' + path)).text()
    await Promise.all(context.work)
    process.kill(process.pid, 'SIGKILL')`
  await attempt(process.execPath, ['--input-type=module', '-e', host], { env: { HOST: '127.0.0.1', PORT, SINK: sink.url, PIPELINE: HELD } })
  expect(sink.records.flatMap(record => record.status ?? []).sort()).toEqual([200, 500])
})

it('gives the first requests to a drain that is hooked late', async () => {
  const sink = await startSink()
  const app = await start({ SINK: sink.url, HOOK_AFTER_MS: '1000' })
  await app.fetch('/write?count=2&mark=early')
  await expect.poll(() => sink.records.map(record => record.mark ?? record.path ?? record.message)).toEqual(['Server started', 'early', 'early', '/write'])
})

it('enriches a request with its user agent, place, sizes and host', async () => {
  const sink = await startSink()
  const app = await start({ SINK: sink.url })
  await app.fetch('/write', { method: 'POST', body: 'four', headers: { 'user-agent': 'Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0', 'x-nf-geo': btoa('{"country":{"code":"DE"}}') } })
  await expect.poll(() => sink.records.find(record => record.kind === 'request')).toMatchObject({
    userAgent: { browser: { name: 'Firefox' } }, geo: { country: 'DE' }, requestSize: { requestBytes: 4, responseBytes: 2 }, process: { pid: app.child.pid },
  })
})

describe('a full disk', () => {
  /** A limit on file size makes writes fail as they do on a full disk. */
  async function startCramped(env: Record<string, string>) {
    const app = await startProcess('sh', ['-c', 'ulimit -f 400 && exec "$0" "$1"', process.execPath, join(built, 'index.mjs')], { env: { NUXT_LOGBOOK_CONSOLE: 'false', NUXT_LOGBOOK_EXCLUDE: '/stats', ...env } })
    onTestFinished(() => app.stop())
    for (let round = 0; round < 5; round++) expect((await app.fetch('/write?count=199&pad=1000')).status).toBe(200)
    const stats = async () => (await app.fetch('/stats')).json()
    return { app, stats, warnings: () => app.output().match(/\[logbook\].*/g) }
  }

  it('under the file drain gives one warning and counted drops, and the app serves', async () => {
    const { stats, warnings } = await startCramped({ LOG_FILE: join(scratchFolder(), 'events.jsonl') })
    await expect.poll(() => stats().then(({ delivered, dropped }) => delivered + dropped)).toBe(1001)
    expect((await stats()).droppedBy.unavailable).toBeGreaterThan(500)
    expect(warnings()).toEqual([expect.stringContaining('cannot be written')])
  })

  it('under the queue gives one warning, and records go from memory', async () => {
    const sink = await startSink()
    const { warnings } = await startCramped({ SINK: sink.url, QUEUE: join(scratchFolder(), 'queue.sqlite') })
    await expect.poll(() => sink.records.filter(record => record.pad).length).toBeGreaterThan(500)
    expect(warnings()).toEqual([expect.stringContaining('sent from memory')])
  })
})

describe('builds', () => {
  it('holds only the drains that the app uses, and no SQLite', async () => {
    const { server, log } = await buildFor('minimal', 'node-server')
    const code = readdirSync(server, { recursive: true, encoding: 'utf8' }).filter(file => file.endsWith('.mjs') && !file.includes('node_modules')).map(file => readFileSync(join(server, file), 'utf8')).join()
    expect(code).toContain('HTTP_DRAIN_ENDPOINT')
    expect(code.match(/axiom|posthog|sentry|betterstack|datadog|loki\/|resourceLogs|libsql|CREATE TABLE/gi)).toBeNull()
    expect([existsSync(join(server, 'node_modules/libsql')), log.match(/warn.*/gi)]).toEqual([false, null])
  }, 120_000)

  it('prerenders, exits and sends nothing, not even what a queue holds', async () => {
    const sink = await startSink()
    const cwd = join(root, 'test/fixtures/drains/prerender')
    const queue = join(scratchFolder(), 'queue.sqlite')
    copyFileSync(join(cwd, '../queue-format-1.sqlite'), queue)
    await run(join(root, 'node_modules/.bin/nuxt'), ['build'], { cwd, env: { SINK: sink.url, QUEUE: queue } })
    expect(readFileSync(join(cwd, '.output/public/index.html'), 'utf8')).toContain('Prerendered')
    expect(sink.requests).toEqual([])

    const app = await startProcess(process.execPath, [join(cwd, '.output/server/index.mjs')], { env: { SINK: sink.url, QUEUE: queue } })
    onTestFinished(() => app.stop())
    await expect.poll(sink.ids).toEqual(expect.arrayContaining(['e0', 'e1', 'e2']))
  }, 300_000)
})
