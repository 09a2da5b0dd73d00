import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { freePort } from '../../support/port'
import { emitInBrowser, expectMainJob, serve, startServer, startSink } from './main-job'
import { installStack, tools } from './stack'

const { build } = await installStack('nuxt3')

/** With this interval, only a flush can deliver. */
const NEVER = 3_600_000

it('node-server, beside nuxt-security with a strict CSP', async () => {
  const sink = await startSink()
  const contentSecurityPolicy = { 'default-src': ['\'none\''], 'connect-src': ['\'self\''], 'img-src': ['\'self\''], 'script-src': ['\'strict-dynamic\'', '\'nonce-{{nonce}}\''], 'upgrade-insecure-requests': false }
  const server = await startServer(process.execPath, await build({ config: { modules: ['nuxt-security'], security: { headers: { contentSecurityPolicy } }, runtimeConfig: { sink: sink.url } } }))
  expect((await server.fetch('/other')).headers.get('content-security-policy')).toContain('script-src \'strict-dynamic\' \'nonce-')
  await expectMainJob(server.url, sink)
})

it('node-cluster with Valibot, and a generated site that sends to it', async () => {
  const sink = await startSink()
  const output = await build({ catalog: 'valibot', config: { nitro: { preset: 'node-cluster' }, runtimeConfig: { sink: sink.url } } })
  const server = await startServer(process.execPath, output, { NITRO_CLUSTER_WORKERS: '2', NUXT_LOGBOOK_INGEST_ORIGINS: 'http://127.0.0.1:*' })
  await expectMainJob(server.url, sink)

  const siteOutput = await build({ command: 'generate', config: { runtimeConfig: { sink: sink.url }, logbook: { client: { endpoint: `${server.url}/api/_logbook/ingest` } } } })
  const site = await serve(({ url }, response) => {
    const file = url === '/' ? 'index.html' : url!.slice(1).split('?')[0]!
    if (!readdirSync(join(siteOutput, 'public'), { recursive: true }).includes(file)) return response.writeHead(404).end()
    response.writeHead(200, { 'content-type': file.endsWith('.js') ? 'text/javascript' : file.endsWith('.html') ? 'text/html' : 'application/json' }).end(readFileSync(join(siteOutput, 'public', file)))
  })
  sink.records.length = 0
  await emitInBrowser(site, sink)
})

it('Bun with zod/mini and ssr: false, flushing on SIGTERM', async () => {
  const sink = await startSink()
  const output = await build({ catalog: 'zod-mini', config: { ssr: false, nitro: { preset: 'bun' }, runtimeConfig: { sink: sink.url } } })
  await expectMainJob((await startServer(tools.bun, output)).url, sink)

  const server = await startServer(tools.bun, output, { NUXT_INTERVAL_MS: String(NEVER) })
  await server.fetch('/api/order?user=last')
  await server.stop('SIGTERM')
  expect(sink.ofUser('last')).toHaveLength(2)
})

it('Cloudflare in workerd, delivering through waitUntil', async () => {
  const sink = await startSink()
  const output = await build({ config: { nitro: { preset: 'cloudflare-module', cloudflare: { nodeCompat: true } }, runtimeConfig: { sink: sink.url, intervalMs: NEVER } } })
  const { Miniflare } = await import('miniflare')
  const modulesRoot = join(output, 'server')
  const files = readdirSync(modulesRoot, { recursive: true, encoding: 'utf8' }).filter(file => file.endsWith('.mjs') && file !== 'index.mjs')
  const worker = new Miniflare({
    cf: false, host: '127.0.0.1', port: await freePort(), compatibilityDate: '2026-01-01', compatibilityFlags: ['nodejs_compat'], modulesRoot, handleRuntimeStdio: (stdout: any, stderr: any) => [stdout, stderr].forEach(stream => stream.resume()),
    modules: ['index.mjs', ...files].map(file => ({ type: 'ESModule', path: join(modulesRoot, file) })),
    assets: { directory: join(output, 'public'), binding: 'ASSETS', routerConfig: { has_user_worker: true } },
  })
  onTestFinished(() => worker.dispose())
  await expectMainJob((await worker.ready).origin, sink)
})

it('the AWS Lambda handler, delivering before it replies', async () => {
  const sink = await startSink()
  const output = await build({ config: { nitro: { preset: 'aws-lambda', serveStatic: true }, logbook: { console: false }, runtimeConfig: { sink: sink.url, intervalMs: NEVER } } })
  const gateway = await startServer(process.execPath, join(import.meta.dirname, 'lambda-gateway'), { LAMBDA_HANDLER: join(output, 'server/index.mjs') })
  await expectMainJob(gateway.url, sink)
  for (const reply of ['json', 'stream', 'error']) {
    await gateway.fetch(`/api/order?user=${reply}&reply=${reply}`)
    expect(sink.ofUser(reply)).toHaveLength(2)
  }
})
