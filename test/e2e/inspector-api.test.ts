import { cpSync, writeFileSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { buildApp } from '../support/build'
import { root } from '../support/run'
import { devPollDeadline, type Server, startApp, startProcess, useApp } from '../support/server'
import { useStorePaths } from '../support/store-path'

const FIXTURE = 'test/fixtures/inspector'
const TOKEN = 'correct-horse-battery'
const API = ['session', 'coverage', 'catalog', 'events', 'volume', 'routes', 'health']

const newPath = useStorePaths()
const settings = (more = {}) => ({ NUXT_LOGBOOK_INSPECTOR_TOKEN: TOKEN, NUXT_LOGBOOK_STORE_PATH: newPath(), ...more })
const app = await useApp(FIXTURE, settings())

async function start(env: Record<string, string>) {
  const server = await startApp(FIXTURE, env)
  onTestFinished(() => server.stop())
  return server
}

const ask = (path: string, server = app, headers: object = { authorization: `Bearer ${TOKEN}` }) => server.fetch(`/_logbook/api/${path}`, { headers: { ...headers } })
const read = async (path: string, server = app) => (await ask(path, server)).json()
const signIn = (token: unknown, server = app, headers = {}) => server.fetch('/_logbook/api/session', { method: 'POST', headers, body: JSON.stringify({ token }) })

describe('records', () => {
  it('filters and pages them, newest first', async () => {
    const requestId = (await app.fetch('/note?text=Paging&times=3')).headers.get('x-request-id')
    await expect.poll(async () => (await read(`events?requestId=${requestId}`)).events.map((record: any) => record.kind)).toEqual(['request', 'event', 'event', 'event'])
    const first = await read('events?kind=event,log&name=note.made&level=info&q=paging&since=5m&limit=2')
    const second = await read(`events?q=paging&limit=2&cursor=${first.cursor}`)
    expect(second.cursor).toBeUndefined()
    expect([...first.events, ...second.events]).toEqual((await app.waitFor({ requestId, kind: 'event' }, 3)).toReversed())
    expect(await read(`events?traceId=${first.events[0].traceId}&until=${encodeURIComponent('2020-01-01T00:00:00+01:00')}`)).toEqual({ events: [] })
  })

  it.each(['level=loud', 'kind=event,nope', 'source=moon', 'limit=0', 'limit=many', 'since=yesterday', 'until=2026-13-45', 'until=2026-02-31', 'cursor=nope', `q=${'x'.repeat(700)}`])('answers 400 to bad filter %#, and names it', async (query) => {
    const response = await ask(`events?${query}`)
    expect([response.status, (await response.json()).message]).toEqual([400, expect.stringContaining(`\`${query.split('=')[0]}\` must be`)])
  })

  it('answers 404 and 405 as JSON', async () => {
    expect(await read('constructor')).toMatchObject({ statusCode: 404 })
    expect((await app.fetch('/_logbook/api/events', { method: 'POST' })).headers.get('allow')).toBe('GET')
  })
})

describe('the store', () => {
  it('keeps records and coverage across a restart, and counts events that were sampled out', async () => {
    const env = settings()
    const first = await start(env)
    await first.fetch('/note?times=2')
    await first.stop('SIGTERM')
    expect(first.child.exitCode).toBe(0)

    const second = await start(env)
    expect((await read('events?name=note.made', second)).events).toHaveLength(2)
    await second.fetch('/note')
    expect(await read('coverage', second)).toEqual({ total: 3, hit: [{ name: 'note.made', count: 3, client: 0, server: 3 }, { name: 'note.read', count: 2, client: 0, server: 2 }], missed: ['note.shredded'] })
    expect(await read('events?name=note.read', second)).toEqual({ events: [] })
  })

  it('is shared by the processes of one machine', async () => {
    const env = settings()
    const servers = await Promise.all([start(env), start(env)])
    await Promise.all(servers.map(server => server.fetch('/note?times=400')))
    for (const server of servers) {
      await expect.poll(async () => (await read('coverage', server)).hit[0].count).toBe(800)
      await expect.poll(async () => (await read('events?name=note.made&limit=5000', server)).events.length).toBe(800)
    }
  })

  it('leaves the app and coverage working when its file is damaged, and counts what is lost', async () => {
    const env = settings()
    writeFileSync(env.NUXT_LOGBOOK_STORE_PATH, 'not a database '.repeat(100))
    const server = await start(env)
    expect(await (await server.fetch('/note')).text()).toBe('noted')
    expect(await read('events', server)).toEqual({ statusCode: 503, message: expect.stringContaining('Move the file away') })
    expect(await read('catalog', server)).toMatchObject({ notice: expect.stringContaining('only this process'), events: [{ server: 1 }, {}, {}] })
    await expect.poll(async () => (await read('health', server)).drains.find((drain: any) => drain.name === 'store')).toMatchObject({ delivered: 0, pending: 0, dropped: 3 })
  })

  it('goes with the output to a folder that has no packages', async () => {
    const cwd = newPath()
    cpSync(await buildApp(FIXTURE), cwd, { recursive: true, dereference: true })
    const server = await startProcess(process.execPath, ['server/index.mjs'], { cwd, env: { NUXT_LOGBOOK_INSPECTOR_TOKEN: TOKEN } })
    onTestFinished(() => server.stop())
    expect((await read('health', server)).store).toMatchObject({ driver: 'sqlite', location: expect.stringContaining(join(cwd, '.data/logbook/store.sqlite')) })
  })
})

describe('access in production', () => {
  it('does not exist without a token or a listener', async () => {
    const server = await start(settings({ NUXT_LOGBOOK_INSPECTOR_TOKEN: '' }))
    for (const path of ['', '/app.js', '/api/events']) expect((await server.fetch(`/_logbook${path}`)).status).toBe(404)
    expect((await signIn('', server)).status).toBe(404)
  })

  it.each(API)('guards /api/%s', async (path) => {
    const statuses = [ask(path, app, {}), ask(`${path}?token=${TOKEN}`, app, {}), ask(path, app, { authorization: `Bearer ${TOKEN}${TOKEN}` }), ask(path)]
    expect((await Promise.all(statuses)).map(response => response.status)).toEqual([401, 401, 401, 200])
  })

  it('signs in to a cookie that holds no token, and that a changed expiry or a new token ends', async () => {
    expect([(await signIn('wrong')).status, (await signIn(7)).status]).toEqual([401, 400])
    const header = (await signIn(TOKEN, app, { 'x-forwarded-proto': 'https' })).headers.get('set-cookie')!
    expect(header.split('; ').slice(1).sort()).toEqual(['HttpOnly', 'Max-Age=43200', 'Path=/_logbook', 'SameSite=Strict', 'Secure'])
    const cookie = header.split(';')[0]!
    expect((await ask('events', app, { cookie })).status).toBe(200)
    expect((await ask('events', app, { cookie: cookie.replace('=', '=9') })).status).toBe(401)
    expect((await ask('events', app, { cookie, 'sec-fetch-site': 'same-site' })).status).toBe(403)
    expect((await ask('events', await start(settings({ NUXT_LOGBOOK_INSPECTOR_TOKEN: 'another' })), { cookie })).status).toBe(401)
    expect(header + app.output()).not.toContain(TOKEN)
    expect(app.find(record => record.path?.startsWith('/_logbook'))).toEqual([])
  })

  it('stops answering an address that keeps sending wrong tokens, but not its session', async () => {
    const server = await start(settings())
    const cookie = (await signIn(TOKEN, server)).headers.get('set-cookie')!.split(';')[0]
    for (let attempt = 0; attempt < 30; attempt++) expect((await signIn('wrong', server)).status).toBe(401)
    expect([(await signIn(TOKEN, server)).status, (await ask('events', server)).status, (await ask('events', server, { cookie })).status]).toEqual([429, 429, 200])
  })

  it('does not take the app\'s own bearer for a wrong guess when a listener allows it', async () => {
    const server = await start(settings({ AUTHORIZE: 'admins' }))
    for (let attempt = 0; attempt < 31; attempt++) expect((await ask('session', server, { authorization: 'Bearer own', cookie: 'role=admin' })).status).toBe(200)
    expect((await ask('session', server)).status).toBe(200)
  })

  it('lets in whom a listener allows, though another listener throws', async () => {
    const server = await start(settings({ NUXT_LOGBOOK_INSPECTOR_TOKEN: '', AUTHORIZE: 'admins' }))
    expect((await ask('events', server, { cookie: 'role=admin' })).status).toBe(200)
    expect(await (await ask('events', server, { cookie: 'role=guest' })).json()).toEqual({ statusCode: 401, message: expect.stringContaining('logbook:authorize') })
    expect((await signIn('', server)).status).toBe(401)
  })
})

describe('in development', () => {
  let server: Server
  // `fetch` will not send a Host of our choosing.
  const statusWith = (headers: Record<string, string>) => new Promise((resolve, reject) => get(`${server.url}/_logbook/api/events`, { headers, signal: devPollDeadline() }, response => resolve(response.resume().statusCode)).on('error', reject))

  beforeAll(async () => {
    const env = { NUXT_LOGBOOK_STORE_PATH: newPath(), NUXT_LOGBOOK_INSPECTOR_ALLOWED_HOSTS: '.shop.test' }
    server = await startProcess(join(root, 'node_modules/.bin/nitropack'), ['dev', '--host', '127.0.0.1'], { cwd: join(root, FIXTURE), env })
    await vi.waitFor(async () => expect(await statusWith({})).toBe(200), { timeout: 180_000, interval: 250 })
  })

  afterAll(() => server?.stop('SIGTERM'))

  it('has a store and call sites with no option set', async () => {
    await server.fetch('/note')
    await expect.poll(async () => (await read('events?name=note.made', server)).events).toHaveLength(1)
    await expect.poll(async () => (await read('catalog', server)).events.map((event: any) => event.callSites)).toEqual([[{ file: 'routes/note.ts', line: 3 }], [{ file: 'routes/note.ts', line: 4 }], []])
    expect((await read('catalog')).events[0]).not.toHaveProperty('callSites')
  })

  it.each([
    [{ host: 'localhost:3000' }, 200], [{ host: '[::1]:3000' }, 200], [{ host: 'app.shop.test' }, 200], [{ 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate' }, 200],
    [{ host: 'notshop.test' }, 403], [{ 'host': 'other.test', 'x-forwarded-host': 'localhost' }, 403], [{ origin: 'http://other.test' }, 403], [{ 'sec-fetch-site': 'same-site' }, 403],
  ])('answers %j with %i', async (headers, status) => {
    expect(await statusWith(headers)).toBe(status)
  })
})
