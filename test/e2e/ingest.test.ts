import { randomUUID } from 'node:crypto'
import { request } from 'node:http'
import fc from 'fast-check'
import { describe, expect, it, onTestFinished } from 'vitest'
import { type Server, startApp, useApp } from '../support/server'

const app = await useApp('test/fixtures/app', { NUXT_LOGBOOK_INGEST_RATE_LIMIT: 'false', NUXT_LOGBOOK_INGEST_ORIGINS: 'https://*.example.com', NUXT_LOGBOOK_INSPECTOR_TOKEN: 'secret' })
const INGEST = '/api/_logbook/ingest'

async function post(body: unknown, headers: Record<string, string> = {}, server: Server = app) {
  const response = await server.fetch(INGEST, { method: 'POST', body: typeof body === 'string' ? body : JSON.stringify(body), headers })
  return { status: response.status, headers: response.headers, receipt: await response.json() }
}

const item = (more: object = {}) => ({ kind: 'event', eventId: randomUUID(), timestamp: Date.now(), seq: 0, context: {}, name: 'note.made', payload: { text: 'a' }, ...more })
const batch = (...events: unknown[]) => ({ v: 1, buildId: 'old-build', sentAt: Date.now(), events })
const recordOf = async ({ eventId }: { eventId: string }) => (await app.waitFor({ eventId }))[0]

async function start(env: Record<string, string>) {
  const server = await startApp('test/fixtures/app', env)
  onTestFinished(() => server.stop())
  return server
}

describe('items', () => {
  it('takes the good ones and says why not for each of the rest, without values', async () => {
    const { status, receipt } = await post(batch(item(), item({ payload: { text: ['PRIVATE'] } }), item({ name: 'nope' }), item({ name: 'constructor' }), item(), 7))
    expect([status, receipt]).toEqual([202, { accepted: 2, rejected: [
      { index: 1, name: 'note.made', reason: 'schema_mismatch', issues: [{ path: ['text'], code: 'invalid_type' }] },
      { index: 2, name: 'nope', reason: 'unknown_event' },
      { index: 3, name: 'constructor', reason: 'unknown_event' },
      { index: 5, reason: 'malformed' },
    ] }])
    await app.waitFor(record => record.rejected?.name === 'constructor')
    expect(app.output()).not.toContain('PRIVATE')
  })

  it('reports a renamed event with the build that sent it', async () => {
    await post(batch(item({ name: 'note.make' })))
    expect(await app.waitFor(record => record.rejected?.name === 'note.make')).toMatchObject([{ level: 'warn', rejected: { buildId: 'old-build' }, message: expect.stringMatching(/Did you mean "note.made".*version skew/) }])
  })

  it('believes no claim that is the server\'s to make', async () => {
    const claims = { source: 'server', service: 'bank', meta: { admin: true }, requestId: 'forged' }
    const [event, log] = [item({ ...claims, kind: 'audit', level: 'fatal' }), item({ kind: 'log', level: 'info', fields: { ...claims, kind: 'audit', identity: 'x' }, context: { traceId: 'bad', identity: { id: 'u1' } } })]
    expect((await post(batch(event, log, item({ name: 'order.placed', payload: { email: 'a' } })))).receipt).toEqual({ accepted: 2, rejected: [{ index: 2, name: 'order.placed', reason: 'unknown_event' }] })
    expect(await recordOf(event)).toMatchObject({ kind: 'event', level: 'info', source: 'client', service: 'fixture' })
    expect(Object.keys(await recordOf(event)).filter(key => key === 'meta' || key === 'requestId')).toEqual([])
    expect(await recordOf(log)).toMatchObject({ kind: 'log', source: 'client', identity: { id: 'u1' }, fields: { source: 'server', kind: 'audit', identity: 'x' } })
    expect(await recordOf(log)).not.toHaveProperty('traceId')
  })

  it('records a repeated id once', async () => {
    const [repeated, last] = [item(), item()]
    for (const events of [[repeated, repeated], [repeated, last]]) expect((await post(batch(...events))).receipt.accepted).toBe(2)
    await recordOf(last)
    expect(app.find({ eventId: repeated.eventId })).toHaveLength(1)
  })

  it('corrects a wrong clock, and keeps the gaps between items', async () => {
    const [sentAt, context] = [Date.UTC(2001, 0), { sessionId: randomUUID() }]
    const [first, second] = [item({ timestamp: sentAt - 60_000, context }), item({ timestamp: sentAt - 59_999, context })]
    const before = Date.now()
    for (const event of [first, second]) await post({ ...batch(event), sentAt })
    const times = [await recordOf(first), await recordOf(second)].map(record => Date.parse(record.timestamp) + 60_000)
    expect(times[0]).toBeGreaterThanOrEqual(before)
    expect(times[1]! - times[0]!).toBe(1)
    expect((await recordOf(first)).logbook.clientTime).toBe('2000-12-31T23:59:00.000Z')
  })

  it('rejects an item that is too deep, alone', async () => {
    const deep = `${'['.repeat(100_000)}${']'.repeat(100_000)}`
    expect((await post(`{"v":1,"events":[{"name":"note.made","payload":${deep}},${JSON.stringify(item())}]}`)).receipt).toMatchObject({ accepted: 1, rejected: [{ index: 0, reason: 'malformed' }] })
  })

  it('takes what Spectra, evlog and mihari send', async () => {
    await post({ events: [{ name: 'note.made', payload: { text: 'spectra' }, timestamp: new Date().toISOString() }] })
    await post([{ event: { level: 'warn', action: 'evlog-wrapped', service: 'web' } }, { dt: new Date().toISOString(), level: 'info', message: 'mihari', route: '/users/3' }])
    await post({ level: 'error', tag: 'auth', message: 'evlog-alone' })
    await app.waitFor({ message: 'evlog-alone', tag: 'auth', level: 'error', source: 'client' })
    expect(app.find(record => record.payload?.text === 'spectra')).toHaveLength(1)
    expect(app.find({ action: 'evlog-wrapped' })).toMatchObject([{ level: 'warn', service: 'fixture' }])
    expect(app.find({ message: 'mihari' })).toMatchObject([{ path: '/users/3', route: '/users/:id' }])
  })
})

describe('batches', () => {
  it.each(['', 'not json', '7', '{}', '{"v":2,"events":[]}', '{"v":1,"events":{}}'])('answers 400 with a cause to %j', async (body) => {
    expect(await post(body)).toMatchObject({ status: 400, receipt: { message: expect.stringMatching(/JSON|batch|list/) } })
  })

  it('rejects items past the limit, and refuses a batch far past it', async () => {
    const logs = (length: number) => batch(...Array.from({ length }, () => ({ name: 'noise.made', payload: {} })))
    expect((await post(logs(1001))).receipt).toEqual({ accepted: 1000, rejected: [{ index: 1000, name: 'noise.made', reason: 'rate_limited' }] })
    expect((await post(logs(10_001))).status).toBe(413)
  })

  it('answers 413 to an endless chunked body while it is still being sent', async () => {
    const upload = request(app.url + INGEST, { method: 'POST' }).on('error', () => {})
    let status: number | undefined
    upload.on('response', response => status = response.statusCode)
    let megabytes = 0
    while (!status && megabytes++ < 100) await new Promise(resolve => upload.write(Buffer.alloc(2 ** 20, ' '), () => setTimeout(resolve, 20)))
    upload.destroy()
    expect([status, megabytes < 100]).toEqual([413, true])
  })

  it('does not hang when middleware has read the body', async () => {
    expect((await post(batch(item()), { 'x-read-body': 'h3' })).receipt.accepted).toBe(1)
    expect(await post(batch(item()), { 'x-read-body': 'socket' })).toMatchObject({ status: 400, receipt: { error: 'body_consumed' } })
  })

  it.each([
    [{ 'origin': 'https://evil.test', 'sec-fetch-site': 'cross-site' }, 403, null],
    [{ origin: 'http://evil.test' }, 403, null],
    [{ origin: 'null' }, 403, null],
    [{ 'origin': 'null', 'sec-fetch-site': 'same-origin' }, 202, null],
    [{ 'origin': 'http://shop.test', 'x-forwarded-host': 'shop.test' }, 202, null],
    [{ 'origin': 'https://www.example.com', 'sec-fetch-site': 'cross-site' }, 202, 'https://www.example.com'],
    [{ origin: 'https://www.example.com.evil.test' }, 403, null],
  ])('answers %j with %d', async (headers, status, allowed) => {
    const reply = await post(batch(), headers)
    expect([reply.status, reply.headers.get('access-control-allow-origin')]).toEqual([status, allowed])
  })

  it('limits each real client behind a private proxy', async () => {
    const server = await start({ NUXT_LOGBOOK_INGEST_RATE_LIMIT: '3' })
    const from = (chain: string) => post(batch(item(), item()), { 'x-forwarded-for': chain }, server)
    expect((await from('203.0.113.1, 10.0.0.1')).status).toBe(202)
    const limited = await from('198.51.100.9, 203.0.113.1, 10.0.0.2')
    expect([limited.status, Number(limited.headers.get('retry-after')) > 0]).toEqual([429, true])
    expect([(await from('203.0.113.2')).status, (await from('2001:db8::1')).status, (await from('2001:db8:0:0:ffff::2')).status]).toEqual([202, 202, 429])
  })

  it('keeps coverage and reports small under 100,000 unknown names', async () => {
    const server = await start({ NUXT_LOGBOOK_INGEST_RATE_LIMIT: 'false', NUXT_LOGBOOK_INSPECTOR_TOKEN: 'secret' })
    for (let round = 0; round < 100; round++) await post(batch(...Array.from({ length: 1000 }, (_, index) => ({ name: `unknown.${round}.${index}` }))), {}, server)
    expect(await (await server.fetch('/_logbook/api/coverage', { headers: { authorization: 'Bearer secret' } })).json()).toMatchObject({ total: 8 })
    expect(server.find(record => record.rejected).length).toBeLessThanOrEqual(40)
  })

  it('never answers 500', async () => {
    const junk = fc.jsonValue({ maxDepth: 3 })
    const or = (...values: unknown[]) => fc.oneof(fc.constantFrom(...values), junk)
    const optional = (model: Record<string, fc.Arbitrary<unknown>>) => fc.record(model, { requiredKeys: [] })
    const anyItem = optional({
      kind: or('event', 'log', 'error'), name: or('note.made', 'price.set', 'key.made', '__proto__'), level: or('info'), eventId: junk, seq: junk, message: junk, tag: junk, fields: junk,
      timestamp: or(8.64e15, -8.64e15, 1e300), payload: or({ at: 'x', big: '1.5' }, { apiKey: '[REDACTED]' }), error: or({ message: 'a', name: { toString: 1 }, stack: 1 }),
      types: or([[['at'], 'date'], ['big', 'bigint'], [['__proto__', 'x'], 'date'], [[{ toString: 1 }], 'date'], [[], 'date']]),
      context: fc.oneof(junk, optional({ sessionId: or('s'), path: junk, route: junk, identity: junk, buildId: junk })),
    })
    const anyBatch = optional({ v: or(1, 1, 1), sentAt: or(8.64e15, -8.64e15), coverage: or({ 'note.made': { toString: 1 } }), events: fc.array(anyItem, { maxLength: 20 }) })
    await fc.assert(fc.asyncProperty(fc.oneof(junk, fc.array(anyItem), anyBatch, anyBatch.map(body => ({ ...body, v: 1 }))), async (body) => {
      expect([202, 400]).toContain((await post(JSON.stringify(body))).status)
    }), { seed: 4, numRuns: 500 })
    expect(app.output()).not.toContain('could not be written')
  })
})
