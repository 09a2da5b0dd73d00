import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { type BrowserContext, chromium, type Page } from 'playwright-core'
import { describe, expect, it, onTestFinished } from 'vitest'
import { newVisitor, useBrowser, visit } from '../support/browser'
import { launchOptions } from '../support/chromium'
import { sleep } from '../support/run'
import { type Server, startApp, useApp } from '../support/server'

const app = await useApp('test/fixtures/app', { NUXT_LOGBOOK_INGEST_RATE_LIMIT: 'false', NUXT_LOGBOOK_INGEST_ORIGINS: 'http://127.0.0.1:*' })
const args = [...launchOptions().args, '--no-proxy-server', '--host-resolver-rules=MAP shop.test 127.0.0.1']
await useBrowser(app.url, { ignoreDefaultArgs: ['--disable-back-forward-cache'], args })

type Fault = { status: number, headers?: Record<string, string>, body?: string } | 'cut' | 'slow' | undefined

/** A proxy in front of the app. Playwright's own interception loses the requests of a page that is closing. */
async function startProxy(faultFor: (attempt: number) => Fault = () => undefined, pageHeaders = {}) {
  const batches: { at: number, bytes: number, events: any[] }[] = []
  const calls: Record<string, unknown>[] = []
  const published: Record<string, unknown> = {}
  const proxy = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray())
    calls.push({ url: request.url, traceparent: request.headers.traceparent })
    if (request.url === '/elsewhere') return response.writeHead(200, { 'content-type': 'text/html', 'access-control-allow-origin': '*', 'access-control-allow-headers': '*' }).end('Elsewhere')
    if (request.url === '/hold') return
    if (request.url === '/published') return response.end(() => published[JSON.parse(String(body)).events[0].name] = request.headers['content-type'])
    const fault = request.url!.endsWith('/ingest') ? faultFor(batches.push({ at: Date.now(), bytes: body.length, events: JSON.parse(String(body)).events })) : undefined
    if (typeof fault === 'object') return response.writeHead(fault.status, fault.headers).end(fault.body)
    if (fault === 'slow') await sleep(700)
    const headers = { 'accept': request.headers.accept!, 'x-forwarded-host': request.headers.host!, ...request.headers.origin && { origin: request.headers.origin } }
    const reply = await app.fetch(request.url!, { method: request.method, headers, body: body.length ? body : undefined })
    if (fault === 'cut') return response.writeHead(202).write('{"acc', () => response.destroy())
    response.writeHead(reply.status, { 'content-type': reply.headers.get('content-type') ?? '', ...pageHeaders }).end(Buffer.from(await reply.arrayBuffer()))
  }).listen(0, '127.0.0.1')
  await once(proxy, 'listening')
  onTestFinished(() => proxy.close().closeAllConnections())
  return { url: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`, batches, calls, published }
}

async function start(env: Record<string, string>) {
  const server = await startApp('test/fixtures/app', env)
  onTestFinished(() => server.stop())
  return server
}

const isNote = (prefix: string) => (record: any) => record.payload?.text?.startsWith(`${prefix}:`)
const notes = (prefix: string, count = 1, server: Server = app) => server.waitFor(isNote(prefix), count)
const emitNotes = (page: Page, prefix: string, count = 1, padding = '') => page.evaluate(`for (let i = 0; i < ${count}; i++) emit('note.made', { text: '${prefix}:' + i + ${JSON.stringify(padding)} })`)
const stored = (page: Page) => page.evaluate<string>('JSON.stringify(localStorage)')

/** Waits until the page has nothing left to send, and returns all that arrived. */
async function settled(page: Page, prefix: string) {
  const marker = `marker-${Math.random()}`
  await emitNotes(page, marker)
  await notes(marker)
  return app.find(isNote(prefix))
}

describe('delivery', () => {
  it('splits by bytes, retries a 503, and drops an oversized event alone', async () => {
    const proxy = await startProxy(attempt => attempt === 1 ? { status: 503 } : undefined)
    const page = await visit(proxy.url)
    await emitNotes(page, 'huge', 1, '€'.repeat(30_000))
    await emitNotes(page, 'bytes', 70, '€'.repeat(1000))
    expect(await settled(page, 'bytes')).toHaveLength(70)
    expect(Math.max(...proxy.batches.map(batch => batch.bytes))).toBeLessThan(32_768)
    expect(app.find(isNote('huge'))).toEqual([])
    expect(app.find({ reason: 'too_large', dropped: 1, source: 'client' })).toHaveLength(1)
  })

  it.each<[string, Fault]>([['cut', 'cut'], ['html', { status: 200, body: '<html>' }]])('sends the same ids again after a %s reply, and they are recorded once', async (name, fault) => {
    const proxy = await startProxy(attempt => attempt === 1 ? fault : undefined)
    const page = await visit(proxy.url)
    await emitNotes(page, name, 3)
    await expect.poll(() => proxy.batches.length).toBe(2)
    expect(proxy.batches[1]!.events).toEqual(proxy.batches[0]!.events)
    expect((await settled(page, name)).map(record => record.eventId)).toEqual(proxy.batches[0]!.events.map(item => item.eventId))
  })

  it('sends nothing for as long as Retry-After says', async () => {
    const proxy = await startProxy(attempt => attempt === 1 ? { status: 429, headers: { 'retry-after': '3' } } : undefined)
    const page = await visit(proxy.url)
    await emitNotes(page, 'told')
    await expect.poll(() => stored(page)).toContain('told')
    await emitNotes(page, 'told', 60)
    await page.evaluate('log.flush()')
    await notes('told', 61)
    expect(proxy.batches[1]!.at - proxy.batches[0]!.at).toBeGreaterThanOrEqual(3000)
  })

  it('delivers what is emitted while leaving for another site, once, with a slow ingest', async () => {
    const proxy = await startProxy(() => 'slow')
    // Without the back-forward cache: under Playwright, a page that enters it does not always get visibilitychange.
    const browser = await chromium.launch({ ...launchOptions(), args })
    onTestFinished(() => browser.close())
    const page = await visit(proxy.url, await browser.newContext())
    await page.evaluate(`
      addEventListener('pagehide', () => emit('note.made', { text: 'exit:pagehide' }))
      document.addEventListener('visibilitychange', () => emit('note.made', { text: 'exit:hidden' }), { once: true })
      emit('note.made', { text: 'exit:click' })
      location.href = '${proxy.url.replace('127.0.0.1', 'shop.test')}/elsewhere'`)
    await notes('exit', 3)
    expect(proxy.batches.flatMap(batch => batch.events)).toHaveLength(3)
    expect((await settled(await visit(proxy.url, page.context()), 'exit')).map(record => record.payload.text).sort()).toEqual(['exit:click', 'exit:hidden', 'exit:pagehide'])
  })

  it('does not send an exit batch again once the server can no longer tell a repeat', async () => {
    const proxy = await startProxy()
    const page = await visit(proxy.url)
    await page.evaluate(`addEventListener('pagehide', () => emit('note.made', { text: 'closed:1' }))`)
    await page.goto(`${proxy.url}/elsewhere`)
    await notes('closed')
    await page.context().clock.setSystemTime(Date.now() + 86_400_000)
    await settled(await visit(proxy.url, page.context()), 'closed')
    expect(proxy.batches.flatMap(batch => batch.events).filter(isNote('closed'))).toHaveLength(1)
  })

  it('keeps a batch for the next visit, however late, when another script holds the keepalive allowance', async () => {
    const proxy = await startProxy()
    const page = await visit(proxy.url)
    await page.evaluate(`
      fetch('/hold', { method: 'POST', keepalive: true, body: 'x'.repeat(50 * 1024) })
      addEventListener('pagehide', () => { for (let i = 0; i < 10; i++) emit('note.made', { text: 'quota:' + 'x'.repeat(2000) }) })
      location.href = '${proxy.url.replace('127.0.0.1', 'shop.test')}/elsewhere'`)
    await page.getByText('Elsewhere').waitFor()
    expect(proxy.batches).toEqual([])
    await page.context().clock.setSystemTime(Date.now() + 86_400_000)
    expect(await settled(await visit(proxy.url, page.context()), 'quota')).toHaveLength(10)
  })

  it('survives being offline across a reload, in two tabs', async () => {
    let isOffline = true
    const proxy = await startProxy(() => isOffline ? { status: 502 } : undefined)
    const visitor = await newVisitor()
    const tabs = [await visit(proxy.url, visitor), await visit(proxy.url, visitor)]
    await visitor.setOffline(true)
    for (const tab of tabs) await emitNotes(tab, 'offline', 100)
    await expect.poll(async () => (await stored(tabs[0]!)).match(/offline:/g)?.length).toBe(200)
    await visitor.setOffline(false)
    await tabs[0]!.reload()
    isOffline = false
    await notes('offline', 200)
    await settled(tabs[1]!, 'offline')
    expect(await settled(tabs[0]!, 'offline')).toHaveLength(200)
    await expect.poll(() => stored(tabs[0]!)).toBe('{}')
  })

  it('sends a queue that format 1 stored', async () => {
    const visitor = await newVisitor()
    const json = `{"kind":"event","name":"note.made","payload":{"text":"format:1"},"eventId":"stored-1","timestamp":${Date.now()},"seq":0,"context":{"buildId":"older","path":"/"}}`
    await visitor.addInitScript(`localStorage['logbook:queue:1:a'] = ${JSON.stringify(JSON.stringify([{ json, bytes: json.length }]))}; localStorage['logbook:queue:1:b'] = '{damaged'`)
    await visit(app.url, visitor)
    expect(await notes('format')).toMatchObject([{ eventId: 'stored-1', buildId: 'older' }])
  })

  it('resumes after the back-forward cache', async () => {
    let isDown = true
    const proxy = await startProxy(() => isDown ? { status: 503 } : undefined)
    const page = await visit(proxy.url)
    await page.evaluate(`addEventListener('pageshow', event => emit('note.made', { text: 'restored:' + event.persisted }))`)
    await emitNotes(page, 'restored')
    await expect.poll(() => stored(page)).toContain('restored')
    await page.goto(`${proxy.url}/elsewhere`)
    isDown = false
    await page.evaluate('history.back()')
    expect((await notes('restored', 2)).map(record => record.payload.text)).toEqual(['restored:0', 'restored:true'])
  })

  it('stays within bounds when ingest is blocked, and reports the loss afterwards', async () => {
    let isBlocked = true
    const proxy = await startProxy(() => isBlocked ? { status: 403 } : undefined)
    const page = await visit(proxy.url)
    const warnings: string[] = []
    page.on('console', message => message.text().includes('[logbook]') && warnings.push(message.text()))
    await emitNotes(page, 'blocked', 10_000)
    await expect.poll(() => proxy.batches.length).toBe(3)
    expect(proxy.batches[2]!.at - proxy.batches[1]!.at).toBeGreaterThanOrEqual(1000)
    expect((await stored(page)).length).toBeLessThan(2_000_000)
    isBlocked = false
    const [{ dropped }] = await app.waitFor({ reason: 'queue_full' })
    expect(dropped + (await settled(page, 'blocked')).length).toBe(10_000)
    expect(warnings.length).toBeLessThan(3)
  })

  it('works on plain HTTP behind a proxy, with storage blocked, under a CSP without eval', async () => {
    const proxy = await startProxy(undefined, { 'content-security-policy': 'script-src \'self\' \'unsafe-inline\'' })
    const visitor = await newVisitor()
    await visitor.addInitScript(`
      for (const name of ['localStorage', 'sessionStorage']) Object.defineProperty(window, name, { get() { throw new Error('blocked') } })
      addEventListener('securitypolicyviolation', () => emit('note.made', { text: 'plain:violation' }))
      addEventListener('load', () => setTimeout(function note() { window.emit ? emit('note.made', { text: 'plain:' + isSecureContext }) : setTimeout(note, 20) }))`)
    await (await visitor.newPage()).goto(proxy.url.replace('127.0.0.1', 'shop.test'))
    expect(await notes('plain')).toMatchObject([{ payload: { text: 'plain:false' }, sessionId: expect.any(String) }])
  })

  it('sends to another origin, and adds a trace header only for origins that are listed', async () => {
    const [listed, other] = [await startProxy(), await startProxy()]
    const site = await start({ NUXT_PUBLIC_LOGBOOK_ENDPOINT: `${app.url}/api/_logbook/ingest`, NUXT_PUBLIC_LOGBOOK_TRACE: JSON.stringify([listed.url]) })
    const page = await visit(site.url)
    for (const { url } of [listed, other]) await page.evaluate(`$fetch('${url}/elsewhere')`)
    await emitNotes(page, 'remote')
    const [{ traceId }] = await notes('remote')
    expect([listed.calls.at(-1)!.traceparent, other.calls]).toEqual([expect.stringContaining(traceId), [{ url: '/elsewhere' }]])
  })
})

describe('what records say', () => {
  it('gives equal payloads from the browser and the server, transformed once', async () => {
    await (await visit(app.url)).evaluate(`emitAsync('price.set', { at: new Date(5), big: 2n ** 70n, cents: 2 })`)
    await app.fetch('/api/emit-price')
    const payload = { at: '1970-01-01T00:00:00.005Z', big: '1180591620717411303424', currency: 'EUR', cents: 200 }
    expect((await app.waitFor({ name: 'price.set' }, 2)).map(record => [record.source, record.payload])).toEqual([['client', payload], ['server', payload]])
  })

  it('keeps emits from the first plugin and from middleware, and shows them to beforeSend', async () => {
    await visit(`${app.url}/?boot`)
    expect([...new Set((await app.waitFor({ name: 'app.booted', source: 'client' }, 2)).map(record => record.payload.from))]).toEqual(['plugin, seen', 'middleware, seen'])
  })

  it('masks secrets and asks beforeSend before anything leaves, and a masked payload still validates', async () => {
    const proxy = await startProxy()
    const page = await visit(proxy.url)
    await page.evaluate(`log.info('unwanted'); log.info({ nested: { password: 'hunter2' } }); emit('key.made', { apiKey: 'key-hunter2', extra: 1 })`)
    expect((await app.waitFor({ name: 'key.made' }))[0].payload).toEqual({ apiKey: '[REDACTED]', scope: 'read' })
    expect(JSON.stringify(proxy.batches)).not.toMatch(/hunter2|unwanted/)
  })

  it('gives each record the identity, page and fields of its moment', async () => {
    const page = await visit(`${app.url}/users/5?token=CANARY`)
    await page.evaluate(`
      setIdentity({ userId: 'A' }); log.info('who', 'first')
      clearIdentity(); log.child({ tag: 'who' }).warn({ n: 1 }, 'second'); log.debug('who', 'below the level')
      setIdentity({ userId: 'B' }); const logger = useLogger(); logger.set({ tag: 'who', cart: { a: 1 } }); logger.set({ cart: { b: 2 } }); logger.error('third')`)
    const records = await app.waitFor({ tag: 'who' }, 3)
    expect(records.map(({ message, level, identity }) => [message, level, identity])).toEqual([['first', 'info', { userId: 'A' }], ['second', 'warn', undefined], ['third', 'error', { userId: 'B' }]])
    expect(records[2]).toMatchObject({ cart: { a: 1, b: 2 }, path: '/users/5', route: '/users/:id', buildId: app.records[0].buildId, sessionId: records[0].sessionId })
  })

  it('joins a page, a click, its API request and the server\'s events in one trace, until the next page', async () => {
    const page = await visit(app.url)
    await page.click('#call')
    const [click] = await app.waitFor(record => record.payload?.text === 'clicked')
    const trace = await app.waitFor({ traceId: click.traceId }, 4)
    expect(trace.map(record => record.name ?? record.path).sort()).toEqual(['/', '/api/emit', 'note.made', 'order.placed'])
    expect(trace.find(record => record.path === '/api/emit')).toMatchObject({ sessionId: click.sessionId, parentSpanId: click.spanId })
    await page.evaluate(`navigateTo('/users/1')`)
    await emitNotes(page, 'next')
    expect(await notes('next')).toMatchObject([{ sessionId: click.sessionId, traceId: expect.not.stringContaining(click.traceId) }])
  })

  it('records each uncaught error once, in the server\'s shape, and caps a flood', async () => {
    const page = await visit(app.url)
    await page.click('#fail')
    await page.addScriptTag({ content: `Promise.reject(new Error('Rejected')); for (let i = 0; i < 100; i++) setTimeout(() => { throw new Error('Flood') })` })
    await app.waitFor(record => record.error?.message === 'Flood', 5)
    await settled(page, 'errors')
    const errors = (message: string) => app.find(record => record.source === 'client' && record.error?.message === message)
    expect(errors('Click failed')).toMatchObject([{ kind: 'error', level: 'error', error: { name: 'TypeError', stack: expect.stringContaining('at '), cause: { name: 'Error', message: 'Root cause' } } }])
    expect([errors('Rejected').length, errors('Flood').length]).toEqual([1, 5])
  })

  it('parses the server\'s errors in a production build', async () => {
    expect(await (await visit(app.url)).evaluate(`$fetch('/api/explained').catch(error => ({ ...parseError(error), raw: 0 }))`))
      .toEqual({ status: 402, message: 'Declined', code: 'CARD', why: 'No funds.', fix: 'Top up.', link: 'https://example.com/help', raw: 0 })
  })

  it.each([['/ssr', 'server'], ['/swr', 'client'], ['/prerendered', 'client'], ['/spa', 'client']])('records an emit in setup on %s once for each visitor, from the %s', async (path, source) => {
    for (let visitor = 0; visitor < 2; visitor++) await visit(app.url + path)
    const mounted = await app.waitFor(record => record.name === 'page.mounted' && record.path.startsWith(path), 2)
    expect(app.find(record => record.payload?.page === path).map(record => record.source)).toEqual([source, source])
    for (const id of ['traceId', 'spanId', 'sessionId']) expect(mounted[0][id]).not.toBe(mounted[1][id])
  })
})

it('holds, sends, discards and sends again as consent is pending, granted, denied and granted', async () => {
  const server = await start({ NUXT_PUBLIC_LOGBOOK_CONSENT: 'true' })
  const visitor: BrowserContext = await newVisitor()
  const page = await visit(`${server.url}/ssr`, visitor)
  const nothingLeaves = async (count: number) => {
    await page.evaluate(`dispatchEvent(new Event('pagehide')); dispatchEvent(new Event('pageshow')); log.flush()`)
    expect(await page.evaluate('localStorage.length + sessionStorage.length')).toBe(0)
    expect(server.find(record => record.source === 'client' || record.name === 'page.set_up')).toHaveLength(count)
  }
  await nothingLeaves(0)
  await page.evaluate('setConsent(true); log.flush()')
  expect(await server.waitFor({ source: 'client' }, 2)).toMatchObject([{ name: 'page.set_up' }, { name: 'page.mounted' }])
  await page.evaluate('setConsent(false)')
  await emitNotes(page, 'denied')
  await nothingLeaves(2)
  await page.evaluate('setConsent(true)')
  await emitNotes(page, 'granted')
  await notes('granted', 1, server)
  expect(server.find(isNote('denied'))).toEqual([])
})

it('delivers what httpPublisher holds when the visitor leaves, as JSON where a browser allows that', async () => {
  const [own, other] = [await startProxy(), await startProxy()]
  const page = await visit(`${own.url}/publisher`)
  await page.evaluate(`
    publish('beacon', { url: '/published' })
    publish('with headers', { url: '/published', headers: { 'x-key': '1' } })
    publish('elsewhere', { url: '${other.url}/published' })`)
  await page.goto(`${other.url}/elsewhere`)
  await expect.poll(() => [own.published, other.published]).toEqual([{ 'beacon': 'application/json', 'with headers': 'application/json' }, { elsewhere: 'text/plain;charset=UTF-8' }])
})
