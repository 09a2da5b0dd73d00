import { readFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { sleep } from '../support/run'
import { type Server, startApp, useApp } from '../support/server'
import { useStorePaths } from '../support/store-path'

const app = await useApp('test/fixtures/app')
const newPath = useStorePaths()
const HTML = { accept: 'text/html' }

/** Makes a request and returns its reply with its one record. */
async function call(path: string, headers: Record<string, string> = {}, server: Server = app) {
  const response = await server.fetch(path, { headers })
  const body = await response.text()
  const requestId = response.headers.get('x-request-id')
  await server.waitFor({ kind: 'request', requestId })
  return { response, body, requestId, record: await onlyRecordOf(requestId, server) }
}

async function onlyRecordOf(requestId: unknown, server: Server = app) {
  // Records are printed in order, so once a later request's is there, a second one would be too.
  await server.waitFor({ requestId: (await server.fetch('/api/nothing')).headers.get('x-request-id') })
  const records = server.find({ kind: 'request', requestId })
  expect(records).toHaveLength(1)
  return records[0]
}

async function start(env: Record<string, string>, folder = 'test/fixtures/app') {
  const server = await startApp(folder, env)
  onTestFinished(() => server.stop())
  return server
}

describe('how a request ends', () => {
  it.each([
    ['/api/ok', 200, 'info', 'ok'],
    ['/api/throws', 500, 'error', 'error'],
    ['/api/returns-error', 422, 'warn', 'error'],
    ['/no/such/path', 404, 'warn', 'error'],
    ['/api/response-503', 503, 'error', 'error'],
    ['/api/raw-end', 201, 'info', 'ok'],
    ['/api/redirect', 302, 'info', 'ok'],
    ['/api/set-level', 500, 'debug', 'error'],
  ])('%s gives one record with status %d', async (path, status, level, outcome) => {
    const { response, record } = await call(path)
    expect(response.status).toBe(status)
    expect(record).toMatchObject({ method: 'GET', path, status, level, outcome, source: 'server', service: 'fixture', environment: 'production', version: '1.2.3', durationMs: expect.any(Number) })
  })

  it('records the original error of a route and of a page, and nothing for the error page', async () => {
    expect((await call('/api/throws')).record.error).toMatchObject({ name: 'TypeError', message: 'Route failed', stack: expect.stringContaining('at '), cause: { message: 'Root cause' } })
    const { record, body } = await call('/throws', HTML)
    expect(record).toMatchObject({ path: '/throws', route: '/throws', status: 500, error: { name: 'RangeError', message: 'Setup failed' } })
    expect(body).toContain('Custom 500')
    expect(app.output()).not.toContain('"/__nuxt_error')
  })

  it.each(['slow', 'hang'])('records a client that leaves a %s handler as 499, once', async (name) => {
    const controller = new AbortController()
    const reply = app.fetch(`/api/${name}`, { signal: controller.signal, headers: { 'x-request-id': `left-${name}` } }).catch(() => {})
    await app.waitFor({ requestId: `left-${name}`, message: 'arrived' })
    controller.abort()
    await reply
    await sleep(600)
    expect(await onlyRecordOf(`left-${name}`)).toMatchObject({ status: 499, outcome: 'aborted', step: 'started' })
  })

  it.each(['long-stream', 'sse'])('records a client that leaves %s after the first chunk as 200, aborted', async (name) => {
    const response = await app.fetch(`/api/${name}`)
    const reader = response.body!.getReader()
    await reader.read()
    await reader.cancel()
    expect(await app.waitFor({ requestId: response.headers.get('x-request-id') })).toMatchObject([{ status: 200, outcome: 'aborted' }])
  })

  it('retains nothing of an aborted stream, though a timer that it started goes on logging under its id', async () => {
    const server = await start({ NODE_OPTIONS: '--expose-gc' })
    await call('/api/ok', {}, server)
    const response = await server.fetch('/api/watched-stream')
    const reader = response.body!.getReader()
    await reader.read()
    await reader.cancel()
    await expect.poll(async () => (await server.fetch('/api/retained')).json()).toEqual({ watched: 2, alive: 0 })
    const filter = { requestId: response.headers.get('x-request-id'), message: 'job ran' }
    await server.waitFor(filter, server.find(filter).length + 1)
  })

  it('keeps a field from the last chunk of a stream, and does not hold the first back', async () => {
    const response = await app.fetch('/api/held-stream')
    const reader = response.body!.getReader()
    expect(new TextDecoder().decode((await reader.read()).value)).toBe('first')
    await app.fetch('/api/release')
    await reader.read()
    expect(await app.waitFor({ path: '/api/held-stream' })).toMatchObject([{ last: true, outcome: 'ok' }])
  })

  it('marks a slow request', async () => {
    expect((await call('/api/slow')).record.slow).toBe(true)
  })

  it('gives late work records of its own', async () => {
    const { requestId, record } = await call('/api/late')
    expect(await app.waitFor({ requestId, kind: 'log' })).toMatchObject([{ afterwards: true, logbook: { late: true } }])
    expect(await app.waitFor({ requestId, kind: 'event' })).toMatchObject([{ payload: { text: 'late' } }])
    expect(record).not.toHaveProperty('afterwards')
  })

  it('answers as the app does with logging off, custom error pages included', async () => {
    const off = await start({ NUXT_LOGBOOK_ENABLED: 'false' })
    const reply = async (server: Server, path: string, headers: Record<string, string>) => {
      const response = await server.fetch(path, { headers })
      return [response.status, response.headers.get('content-type'), (await response.text()).replaceAll(server.url, '').replace(/<script.*/s, '')]
    }
    for (const [path, headers] of [['/missing', HTML], ['/throws', HTML], ['/api/returns-error', {}]] as const) expect(await reply(app, path, headers)).toEqual(await reply(off, path, headers))
    expect(off.records).toEqual([])
  })
})

describe('routes and services', () => {
  it.each([
    ['/users/1', '/users/:id', 'fixture'],
    ['/users/2', '/users/:id', 'fixture'],
    ['/api/users/1', '/api/users/:id', 'users'],
    ['/api/users/1?service=1', '/api/users/:id', 'explicit'],
    ['/unknown/a', '(unmatched)', 'fixture'],
    ['/api/unknown/b', '(unmatched)', 'fixture'],
    ['/spa', '/:mode(ssr|swr|prerendered|spa)', 'fixture'],
  ])('labels %s as %s', async (path, route, service) => {
    expect((await call(path, HTML)).record).toMatchObject({ route, service })
  })

  it('puts what a page sets during SSR on its record', async () => {
    expect((await call('/users/9', HTML)).record.page).toEqual({ user: '9' })
  })

  it('writes no record for an excluded path, but keeps its events', async () => {
    const response = await app.fetch('/api/quiet/a')
    expect(response.status).toBe(200)
    await call('/api/ok')
    expect(app.find({ requestId: response.headers.get('x-request-id') })).toMatchObject([{ kind: 'event', payload: { text: 'quiet' } }])
  })

  it('gives a cached handler a record and an id for a miss, a hit and a stale hit', async () => {
    const [miss, hit] = [await call('/api/cached'), await call('/api/cached')]
    await sleep(1100)
    const stale = await call('/api/cached')
    expect([miss, hit, stale].map(({ record }) => record.status)).toEqual([200, 200, 200])
    expect(new Set([miss, hit, stale].map(({ requestId }) => requestId)).size).toBe(3)
    expect(miss.record.computed).toBe(true)
  })
})

describe('context and tracing', () => {
  const TRACE_ID = '0af7651916cd43dd8448eb211c80319c'

  it.each([['/calls', ['/api/users/1', '/api/users/2', '/api/users/3'], [200, 200, 200]], ['/api/internal', ['/api/ok', '/api/response', '/api/stream', '/api/throws'], [200, 200, 200, 500]]])(
    'links the internal calls of %s to it',
    async (path, paths, statuses) => {
      const { record } = await call(path, { 'x-request-id': `outer${path}` })
      const calls = app.find({ kind: 'request', parentSpanId: record.spanId }).slice(0, paths.length)
      expect(calls).toMatchObject(paths.map((path, index) => ({ path, status: statuses[index], traceId: record.traceId, logbook: { parentRequestId: record.requestId } })))
    },
  )

  it('never mixes up overlapping requests', async () => {
    const users = Array.from({ length: 40 }, (_, index) => `user${index}`)
    const stamps = await Promise.all(users.map(user => app.fetch(`/api/ambient?user=${user}`, { headers: { 'x-request-id': user } }).then(response => response.json())))
    for (const [index, user] of users.entries()) {
      expect(await app.waitFor({ requestId: user }, 3)).toMatchObject([{ payload: { text: user } }, { user }, { user: { id: user }, events: ['note.made'] }])
      expect(stamps[index]).toEqual({ at: expect.any(String), by: user, requestId: user })
    }
  })

  it('records start-up, and an emit in a Nitro plugin with no request', async () => {
    expect(await app.waitFor({ message: 'Server started' })).toMatchObject([{ kind: 'log', tag: 'logbook' }])
    expect(app.find({ name: 'app.booted' })[0]).not.toHaveProperty('requestId')
  })

  it('writes task records for tasks and forks', async () => {
    const task = await call('/api/task')
    expect(app.find({ kind: 'task', requestId: task.requestId })).toMatchObject([{ name: 'cleanup', outcome: 'ok', removed: 3, events: ['note.made'] }])
    const { record } = await call('/api/fork')
    expect(await app.waitFor({ kind: 'task', requestId: record.requestId })).toMatchObject([{ name: 'send mail', sent: 1, outcome: 'error', level: 'error', error: { message: 'Mailbox full' }, traceId: record.traceId, parentSpanId: record.spanId }])
  })

  it('continues a caller\'s trace and passes it on', async () => {
    const { record, body } = await call('/api/trace-headers', { traceparent: `01-${TRACE_ID}-b7ad6b7169203331-09-future`, tracestate: 'a=1 , ,b=2' })
    expect(record).toMatchObject({ traceId: TRACE_ID, parentSpanId: 'b7ad6b7169203331' })
    expect(JSON.parse(body)).toEqual({ traceparent: `00-${TRACE_ID}-${record.spanId}-01`, tracestate: 'a=1,b=2' })
  })

  it.each([`00-${TRACE_ID.toUpperCase()}-b7ad6b7169203331-01`, `00-${TRACE_ID}-0000000000000000-01`, `ff-${TRACE_ID}-b7ad6b7169203331-01`, `00-${TRACE_ID}-b7ad6b7169203331-01-x`])('starts a new trace for %s', async (traceparent) => {
    const { record, body } = await call('/api/trace-headers', { traceparent, tracestate: 'a=1' })
    expect(record.traceId).not.toBe(TRACE_ID)
    expect(JSON.parse(body)).toEqual({ traceparent: `00-${record.traceId}-${record.spanId}-01` })
  })

  it.each(['x'.repeat(10_000), 'a\tb', 'caf\xE9 "quoted"'])('replaces an unsafe x-request-id (%#)', async (id) => {
    const given = await new Promise(resolve => request(`${app.url}/api/ok`, { headers: { 'x-request-id': id } }, response => resolve(response.resume().headers['x-request-id'])).end())
    expect(given).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/)
    expect(await onlyRecordOf(given)).toMatchObject({ status: 200 })
  })

  it('links event.$fetch and explicit loggers with asyncContext off', async () => {
    const server = await start({ NUXT_LOGBOOK_ASYNC_CONTEXT: 'false' })
    const { record } = await call('/calls', {}, server)
    expect(server.find({ parentSpanId: record.spanId }).map(({ path }) => path)).toEqual(['/api/users/2', '/api/users/3'])
    expect((await call('/api/emit', {}, server)).record.events).toEqual(['order.placed'])
  })
})

describe('values and errors', () => {
  it('copies values when they are set, and leaves the reply alone', async () => {
    const { body, record } = await call('/api/values')
    expect(JSON.parse(body)).toEqual({ name: 'Changed', password: 'hunter2' })
    expect(record).toMatchObject({ user: { name: 'Ada', password: '[REDACTED]' }, big: '1', odd: { broken: '[Unreadable]' } })
  })

  it('applies the tags of an event', async () => {
    const { requestId } = await call('/api/emit')
    expect(app.find({ requestId, kind: 'event' })).toMatchObject([{ name: 'order.placed', payload: { email: '[REDACTED]', copies: ['[REDACTED]'] }, meta: { team: 'payments' } }])
  })

  it('reports an invalid emit without its values, and goes on', async () => {
    const { response, requestId } = await call('/api/emit-invalid')
    expect(response.status).toBe(200)
    expect(app.find({ requestId, kind: 'error' })).toMatchObject([{ event: 'note.made', issues: [{ path: ['text'] }] }])
    expect(app.output()).not.toContain('PRIVATE')
  })

  it('sends why, fix and link to the client, and keeps internal and cause for the log', async () => {
    const api = await call('/api/explained')
    expect(JSON.parse(api.body)).toMatchObject({ statusCode: 402, message: 'Declined', data: { code: 'CARD', why: 'No funds.', fix: 'Top up.', link: 'https://example.com/help' } })
    expect(api.record.error).toMatchObject({ code: 'CARD', why: 'No funds.', internal: { bank: 'INTERNAL' }, cause: { message: 'INTERNAL cause' } })
    const page = await call('/throws?explained=1', HTML)
    expect(page.body).toContain('Custom 403 Sign in.')
    expect(page.record.error).toMatchObject({ internal: { owner: 'INTERNAL' } })
    expect(api.body + page.body).not.toContain('INTERNAL')
  })

  it.each([['reject', 'Nobody caught this', 'unhandledRejection'], ['crash', 'Thrown in a timer', 'uncaughtException']])('records an unhandled failure once (%s)', async (name, message, origin) => {
    await call(`/api/${name}`)
    const isIt = (record: any) => record.error?.message === message
    await app.waitFor(isIt)
    await call('/api/ok')
    expect(app.find(isIt)).toMatchObject([{ kind: 'error', origin }])
  })
})

describe('hooks and run-time options', () => {
  it('calls every listener and its evlog twin, whatever the others do', async () => {
    const server = await start({ WITH_HOOKS: '1', NUXT_LOGBOOK_SAMPLING_RATES_INFO: '0', NUXT_LOGBOOK_SAMPLING_KEEP: '[{"path":"/api/redirect"}]' })
    for (const name of ['raw-end', 'redirect', 'response', 'ok']) await server.fetch(`/api/${name}`, { headers: { 'authorization': 'Bearer abc', 'cookie': 'a=b', 'user-agent': 'tests' } })
    const added = { status: 200, secret: '[REDACTED]', big: '1' }
    for (const drainedBy of ['logbook', 'evlog']) {
      const contexts = await server.waitFor(record => record.drainedBy === drainedBy && record.event.kind === 'request', 2)
      expect(contexts).toMatchObject(['/api/response', '/api/ok'].map(path => ({ event: { path, logbookAdded: added, evlogAdded: added }, request: { method: 'GET', path }, headers: { 'user-agent': 'tests' } })))
      expect(Object.keys(contexts[0].headers).filter(name => /authorization|cookie/.test(name))).toEqual([])
    }
    expect(await server.waitFor({ message: 'from a drain' })).toHaveLength(1)
    expect(server.find(record => record.event?.message === 'from a drain')).toEqual([])
  })

  it('gives enrichers the reply\'s headers after a keep listener has held the record past the request', async () => {
    expect((await call('/api/ok', {}, await start({ WITH_SLOW_KEEP: '1' }))).record.replyType).toBe('application/json')
  })

  it('gives a drain that is hooked late the request and safe headers of the records that it missed, once', async () => {
    const server = await start({})
    const { requestId } = await call('/api/ok?who=ada', { 'user-agent': 'tests', 'cookie': 'a=b' }, server)
    await call('/api/hook-drain', {}, server)
    const missed = server.find(line => line.drainedBy && line.event.requestId === requestId)
    expect(missed).toMatchObject([{ event: { status: 200 }, request: { method: 'GET', path: '/api/ok', requestId }, headers: { 'user-agent': 'tests' } }])
    expect(missed[0].headers).not.toHaveProperty('cookie')
  })

  it('puts the options that the app set into runtimeConfig, and no defaults', async () => {
    expect(JSON.parse((await call('/api/config')).body)).toEqual({
      env: { service: 'fixture', version: '1.2.3' }, exclude: ['/api/quiet/**'], routes: { '/api/users/**': { service: 'users' } }, slowMs: 400, inspector: true,
    })
  })

  it('reads a variable under Nitro\'s prefix, an object as JSON, and text that looks like another type as text', async () => {
    const server = await start({ NITRO_LOGBOOK_ENV_ENVIRONMENT: 'true', NUXT_LOGBOOK_ENV: '{"service":"other"}', NUXT_LOGBOOK_REDACT: '{"keys":["name"]}', NUXT_LOGBOOK_EXCLUDE: '' })
    expect((await call('/api/values', {}, server)).record).toMatchObject({ environment: 'true', service: 'other', version: '1.2.3', user: { name: '[REDACTED]' } })
    expect((await call('/api/quiet/now', {}, server)).record.path).toBe('/api/quiet/now')
  })

  it('applies the app\'s patterns to a request\'s route as to its path', async () => {
    const server = await start({ NUXT_LOGBOOK_REDACT_PATTERNS: 'api' })
    expect((await call('/api/values', {}, server)).record).toMatchObject({ path: '/[REDACTED]/values', route: '/[REDACTED]/:name' })
  })

  it('makes the folders of the files that a test run names', async () => {
    const [hits, records] = [join(newPath(), 'hits.jsonl'), join(newPath(), 'deep/records.jsonl')]
    await call('/api/emit-noise', {}, await start({ LOGBOOK_HITS_FILE: hits, LOGBOOK_RECORDS_FILE: records }))
    expect(readFileSync(hits, 'utf8')).toContain('"name":"noise.made"')
    expect(readFileSync(records, 'utf8')).toContain('"path":"/api/emit-noise"')
  })

  it('lets no query string into a record or a drain\'s headers', async () => {
    const server = await start({ WITH_HOOKS: '1' })
    const paths = ['/api/ok', '/cb', '/api/no/such', '/throws']
    for (const path of paths) {
      for (const accept of ['text/html', 'application/json']) await server.fetch(`${path}?token=CANARY&other=CANARY%20two`, { headers: { accept, referer: 'https://example.com/a?token=CANARY#CANARY' } })
    }
    await server.waitFor(record => record.drainedBy === 'logbook' && record.event.kind === 'request', paths.length * 2)
    expect(JSON.stringify(server.records)).not.toContain('CANARY')
  })

  it('takes options from the environment, and keeps the built value for a bad one', async () => {
    const server = await start({ NUXT_LOGBOOK_ENV_VERSION: '1.10', NUXT_LOGBOOK_INCLUDE: '/api/print,/api/nothing', NUXT_LOGBOOK_CAPTURE_OUTPUT: 'true', NUXT_LOGBOOK_SLOW_MS: 'soon', NUXT_LOGBOOK_SAMPLING_RATES: 'true', LOG_LEVEL: 'warn' })
    await server.fetch('/api/ambient')
    const { requestId, record } = await call('/api/print', {}, server)
    expect(record.version).toBe('1.10')
    expect(server.find({ requestId, kind: 'log' })).toMatchObject([{ tag: 'console', message: 'stray 1 /a' }])
    expect(server.find(record => record.path === '/api/ambient' || 'user' in record)).toEqual([])
    expect(server.output()).toContain('`logbook.slowMs` must be a number of 0 or more, but is "soon"')
    expect(server.output()).toContain('`logbook.sampling.rates` must be an object, but is true')
  })

  it('counts coverage before sampling, behind the token', async () => {
    expect((await app.fetch('/_logbook/api/coverage')).status).toBe(404)
    const server = await start({ NUXT_LOGBOOK_INSPECTOR_TOKEN: '12345' })
    const coverage = (token: string) => server.fetch('/_logbook/api/coverage', { headers: { authorization: `Bearer ${token}` } })
    await call('/api/emit-noise', {}, server)
    expect((await coverage('1234')).status).toBe(401)
    expect(await (await coverage('12345')).json()).toMatchObject({ total: 8, hit: expect.arrayContaining([{ name: 'noise.made', count: 1, client: 0, server: 1 }]), missed: expect.arrayContaining(['note.made']) })
    expect(server.find(record => record.name === 'noise.made' || record.path?.startsWith('/_logbook'))).toEqual([])
  })

  it('works in a plain Nitro app, whose own error handler stays in charge', async () => {
    const server = await start({}, 'test/fixtures/nitro')
    expect((await call('/note', {}, server)).record).toMatchObject({ service: 'plain', route: '/note', user: { id: 'u1' }, events: ['note.made'] })
    expect(await call('/note?fail=1', {}, server)).toMatchObject({ body: 'custom 422', record: { status: 422 } })
    expect(await call('/missing', {}, server)).toMatchObject({ body: 'custom 404', record: { status: 410, route: '(unmatched)' } })
  })
})
