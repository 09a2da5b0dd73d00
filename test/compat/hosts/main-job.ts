import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { gunzipSync } from 'node:zlib'
import { chromium } from 'playwright-core'
import { expect, onTestFinished } from 'vitest'
import { launchOptions } from '../../support/chromium'
import { startProcess } from '../../support/server'

export async function serve(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
}

/** What the app's HTTP drain sends to. */
export async function startSink() {
  const records: any[] = []
  const url = await serve(async (request, response) => {
    const body = Buffer.concat(await request.toArray())
    records.push(...JSON.parse(String(request.headers['content-encoding'] ? gunzipSync(body) : body)))
    response.end()
  })
  return { url, records, ofUser: (id: string) => records.filter(record => record.user?.id === id || record.payload?.user === id) }
}

export type Sink = Awaited<ReturnType<typeof startSink>>

export async function startServer(runtime: string, output: string, env?: Record<string, string>) {
  const server = await startProcess(runtime, [`${output}/server/index.mjs`], { cwd: output, env })
  onTestFinished(() => server.stop('SIGTERM'))
  return server
}

/** Clicks the button in Chromium, and expects its typed event at the sink with no CSP violation. */
export async function emitInBrowser(url: string, sink: Sink) {
  const browser = await chromium.launch(launchOptions())
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  await page.addInitScript('window.violations = []; addEventListener("securitypolicyviolation", event => violations.push(event.violatedDirective))')
  await page.goto(url)
  await expect.poll(() => page.evaluate('document.querySelector("#__nuxt").__vue_app__?.$nuxt.isHydrating')).toBe(false)
  await page.click('button')
  await expect.poll(() => sink.records.filter(record => record.source === 'client')).toMatchObject([{ name: 'cart.item_added', payload: { sku: 'KB-1', at: '1970-01-01T00:00:00.000Z', quantity: 1 } }])
  expect(await page.evaluate('violations')).toEqual([])
  return sink.records.find(record => record.source === 'client')
}

/** A typed emit in Chromium and on the server, the wide events, and a drain; then overlapping requests that end in each way. */
export async function expectMainJob(url: string, sink: Sink) {
  const { traceId } = await emitInBrowser(url, sink)
  await expect.poll(() => sink.ofUser('browser')).toMatchObject([{ name: 'order.placed', traceId }, { kind: 'request', route: '/api/order', status: 200, traceId, password: '[REDACTED]' }])
  await expect.poll(() => sink.records.filter(record => record.kind === 'request' && record.path === '/')).toMatchObject([{ route: '/:id?', status: 200 }])

  const users = Array.from({ length: 12 }, (_, index) => ({ id: `user${index}`, reply: ['json', 'stream', 'error'][index % 3] }))
  await Promise.all(users.map(({ id, reply }) => fetch(`${url}/api/order?user=${id}&reply=${reply}`, { headers: { 'x-request-id': id } }).then(response => response.text())))
  for (const { id, reply } of users) {
    const byKind = () => sink.ofUser(id).toSorted((a, b) => a.kind.localeCompare(b.kind))
    await expect.poll(byKind).toMatchObject([{ kind: 'event', requestId: id }, { kind: 'request', requestId: id, status: reply === 'error' ? 500 : 200, events: ['order.placed'] }])
  }
}
