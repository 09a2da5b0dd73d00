import { createDrainPipeline } from 'nuxt-logbook/drains'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { state } from '../../../src/runtime/core/state'
import { services, startService, TOKEN } from './services'
import { idsOf, isolate, record, records, startSink } from './sink'

const warnings: string[] = []
beforeEach(() => isolate(warnings))

const piped = (options: object = {}) => createDrainPipeline({ retry: { initialDelayMs: 1 }, ...options })

const everyKind = () => [
  record({ kind: 'request', method: 'PURGE', path: '/a', route: '/a', status: 500, level: 'error', durationMs: 1.5, error: { name: 'TypeError', message: 'no', stack: 'TypeError: no\n    at f (/a.js:1:2)' } }),
  record({ kind: 'task', name: 'cleanup', durationMs: 3, traceId: '0'.repeat(32), spanId: 'short' }),
  record({ kind: 'event', name: 'cart.paid', payload: { items: [1, 'a', null, { deep: [[]] }], big: 1e21, half: 0.5 }, user: { id: 'u'.repeat(300) } }),
  record({ kind: 'event', name: 'plain', payload: 7, source: 'client', eventId: 'not-a-uuid', identity: { userId: ' ' } }),
  record({ 'message': 'cut \uD83D', '\uDC00': '\\ud83d \\\uD83D', 'status': 500, 'host': 'h', 'date': 'x', 'dt': 1, '_time': 2, 'log.record.uid': 'mine', 'error': 'text', 'level': 'trace' }),
  record({ kind: 'error', level: 'warn', error: { name: 'Error', message: 'line\nbreak', cause: 'text' } }),
  record({ kind: 'audit', audit: { action: 'user.deleted', actor: { type: 'user', id: 7 }, target: { type: 'user', id: 'u2' } } }),
]

describe.each(services)('$name', (service) => {
  it.each([false, true])('delivers every kind of record and awkward values, unchanged for other drains (gzip: %s)', async (gzip) => {
    const server = await startService(service)
    const drain = server.drain({ gzip })
    const batch = everyKind()
    const before = JSON.stringify(batch)
    batch.forEach(context => drain(context))
    expect([drain.name, drain.pending, server.requests]).toEqual([service.name, 7, []])
    await drain.flush()
    expect([server.violations, server.stored.sort()]).toEqual([[], idsOf(batch)])
    expect(server.requests[0].headers['content-encoding']).toBe(gzip ? 'gzip' : undefined)
    expect(drain.stats()).toEqual({ delivered: 7, pending: 0, dropped: 0, droppedBy: {} })
    expect(JSON.stringify(batch)).toBe(before)
  })

  it('keeps within the limits on records and bytes', async () => {
    const server = await startService(service)
    const heavy = Number.isFinite(service.maxBytes) ? Math.ceil(service.maxBytes / 200_000) + 1 : 1
    const batch = [...records(Number.isFinite(service.maxRecords) ? service.maxRecords + 1 : 1), ...records(heavy, { text: '€'.repeat(66_667) })]
    await server.drain().send(batch)
    expect([server.violations, server.stored.sort()]).toEqual([[], idsOf(batch)])
  })

  it('drops a record that is too large alone, and splits on 413', async () => {
    const server = await startService(service, ids => ids.length > 2 ? { status: 413 } : undefined)
    const drain = piped({ batch: { maxBytes: 1e8 }, maxBufferBytes: 1e8 })(server.drain())
    const batch = records(9)
    drain([...batch.slice(0, 4), record({ text: 'x'.repeat(Math.min(service.maxBytes, 11e6) + 1) }), ...batch.slice(4)])
    await drain.flush()
    expect([server.violations, server.stored.sort()]).toEqual([[], idsOf(batch)])
    expect(drain.stats()).toMatchObject({ delivered: 9, droppedBy: { too_large: 1 } })
  })

  it('tries again after the statuses that allow it, and after no others', async () => {
    for (const status of [400, 401, 403, 404, 408, 429, 500, 502, 503, 504]) {
      const server = await startService(service, (_ids, index) => index ? undefined : { status })
      const drain = piped()(server.drain())
      drain(records(2))
      await drain.flush()
      expect({ status, ...drain.stats() }).toMatchObject(service.retried.includes(status) ? { status, delivered: 2, dropped: 0 } : { status, delivered: 0, dropped: 2 })
    }
  })

  it('reports a batch that got a 400, and the rest flows', async () => {
    const server = await startService(service, (_ids, index) => index ? undefined : { status: 400, body: 'bad\nfield' })
    const drain = piped({ batch: { size: 3 }, concurrency: 1 })(server.drain())
    drain(records(9))
    await drain.flush()
    expect(server.stored).toHaveLength(6)
    expect(warnings).toEqual([expect.stringMatching(new RegExp(`"${service.name}" dropped 3 records \\(rejected\\).* answered 400: bad field$`))])
  })

  it.each(['cut', 'hang'] as const)('sends the same ids again after a connection fault: %s', async (fault) => {
    const seen: string[][] = []
    const server = await startService(service, ids => seen.push(ids) === 1 ? fault : undefined)
    const drain = piped({ retry: { maxAttempts: 20, initialDelayMs: 1 } })(server.drain({ timeout: 250 }))
    drain(records(2))
    await drain.flush()
    expect(seen[1]).toEqual(seen[0])
    expect(drain.stats().delivered).toBe(2)
  })

  it('throws from send, with no retry, and follows no redirect', async () => {
    const elsewhere = await startSink()
    const server = await startService(service, () => ({ status: 307, headers: { location: elsewhere.url } }))
    await expect(server.drain().send(records(1))).rejects.toMatchObject({ status: 307, message: expect.stringContaining('Redirects are not followed') })
    expect([server.requests.length, elsewhere.requests.length]).toEqual([1, 0])
  })

  it('reads its settings from the environment, at the first send', async () => {
    const server = await startService(service)
    const drain = service.create({ fetch: (url: string, init: RequestInit) => url.startsWith(server.url) ? fetch(url, init) : Promise.reject(new Error(url)) })
    for (const [name, value] of Object.entries(service.env(server.url))) vi.stubEnv(name, value)
    await drain.send(records(1))
    expect(server.stored).toHaveLength(1)
  })

  it('says once which setting is missing', async () => {
    for (const name of Object.keys(process.env)) if (/OTEL|OTLP|AXIOM|POSTHOG|SENTRY|BETTER|DATADOG|DD_|LOKI|DRAIN/.test(name)) vi.stubEnv(name, '')
    const fetch = vi.fn()
    const drain = service.create({ fetch })
    drain(records(250))
    await drain.flush()
    expect(fetch).not.toHaveBeenCalled()
    expect(drain.stats().droppedBy).toEqual({ not_configured: 250 })
    expect(warnings).toEqual([expect.stringMatching(/Set NUXT_[A-Z_]+.*, or pass `\w+`/)])
    expect(() => service.create({ endpont: 'x' })).toThrow(/endpont` is not an option/)
  })

  it('keeps its credentials out of messages', async () => {
    const server = await startService(service, () => ({ status: 403, body: `${TOKEN} is not known` }))
    const drain = server.drain()
    drain(record())
    await drain.flush()
    expect(warnings).toEqual([expect.stringContaining('is not known')])
    expect(JSON.stringify([warnings, drain.stats()])).not.toContain(TOKEN)
  })

  it('has its default pipeline replaced, not wrapped', async () => {
    const server = await startService(service)
    const drain = piped({ batch: { size: 2, intervalMs: 60_000 } })(server.drain())
    drain(records(2))
    await expect.poll(() => drain.stats().delivered).toBe(2)
    expect(server.stored).toHaveLength(2)
    expect([...state.outlets].map(outlet => outlet.name)).toEqual([service.name])
  })
})

it.each(services.filter(service => service.retried.includes(429)))('$name waits for Retry-After', async (service) => {
  const server = await startService(service, (_ids, index) => index ? undefined : { status: 429, headers: { 'retry-after': '0.2' } })
  const drain = piped()(server.drain())
  drain(record())
  await drain.flush()
  expect(server.requests[1].at - server.requests[0].at).toBeGreaterThanOrEqual(200)
})

it('sends again only the requests of a batch that failed', async () => {
  const server = await startService(services.find(({ name }) => name === 'datadog')!, (_ids, index) => index === 1 ? { status: 503 } : undefined)
  const drain = piped({ batch: { size: 2500 } })(server.drain())
  const batch = records(2500)
  drain(batch)
  await drain.flush()
  expect(server.stored.sort()).toEqual(idsOf(batch))
})
