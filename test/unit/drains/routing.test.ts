import { initLogger, log, memoryPublisher } from 'nuxt-logbook/core'
import { createDrainPipeline, createHttpDrain, createPublisherDrain, routeDrain } from 'nuxt-logbook/drains'
import { beforeEach, expect, it, vi } from 'vitest'
import { isolate, record, startSink } from './sink'

beforeEach(() => isolate([]))

const samples = [
  record({ n: 0, level: 'debug', tag: 'db.pool', name: 'cart.not_an_event' }),
  record({ n: 1, level: 'error', kind: 'request' }),
  record({ n: 2, kind: 'event', name: 'cart.paid', meta: { owner: 'payments', to: ['crm'] } }),
  record({ n: 3, kind: 'audit', level: 'warn', audit: { action: 'user.deleted' } }),
]

it.each([
  [{ level: 'warn' }, [1, 3]],
  [{ kinds: ['log', 'event'] }, [0, 2]],
  [{ names: ['cart.*', 'user.deleted'] }, [2, 3]],
  [{ tags: ['db.*'] }, [0]],
  [{ meta: { owner: 'payments', to: 'crm' } }, [2]],
  [{ level: 'info', when: ({ n }: any) => n !== 2 }, [1, 3]],
  [{ names: [] }, []],
])('narrows a drain by %o', (route, wanted) => {
  const got: unknown[] = []
  const drain = routeDrain(({ event }) => got.push(event.n), route as any)
  samples.forEach(context => drain(context))
  expect(got).toEqual(wanted)
})

it.each(['outside', 'inside'])('redacts for one drain alone, %s a pipeline, and counts only what it chose', async (place) => {
  const sink = await startSink()
  const route = { level: 'warn', redact: { keys: { email: 'remove' }, patterns: ['\\d{3}-\\d{4}'] } } as const
  const http = createHttpDrain({ endpoint: sink.url })
  const drain = place === 'inside' ? createDrainPipeline()(routeDrain(http, route)) : routeDrain(createDrainPipeline()(http), route)
  const others: any[] = []
  initLogger({ console: false, drain: [drain, ({ event }) => others.push(event)] })
  log.info('passed over')
  log.warn('call 555-0100', { user: { email: 'a@example.com' } })
  expect([drain.name, drain.pending]).toEqual(['http', 1])
  await drain.flush()
  await drain.send(others.map(event => ({ event })))
  expect(sink.records.map(({ message, user }) => [message, user])).toEqual(Array(2).fill(['call [REDACTED]', {}]))
  expect(others[1]).toMatchObject({ message: 'call 555-0100', user: { email: 'a@example.com' } })
  expect(drain.stats().delivered).toBe(1)
})

it('redacts the request and headers too, and nests', () => {
  const got = vi.fn()
  routeDrain(routeDrain(got, { redact: { keys: ['x-forwarded-for'] } }), { redact: { patterns: ['ada'] } })({ ...record(), request: { path: '/users/ada' }, headers: { 'x-forwarded-for': '192.0.2.1' } })
  expect(got.mock.calls).toMatchObject([[{ request: { path: '/users/[REDACTED]' }, headers: { 'x-forwarded-for': '[REDACTED]' } }]])
})

it('refuses a bad route', () => {
  expect(() => routeDrain(() => {}, { kinds: ['events'] } as any)).toThrow(/kinds\[0\]` must be one of/)
  expect(() => createPublisherDrain({} as any)).toThrow(/`publish` function/)
})

it('makes a drain of a publisher, which gets catalog events at once and through its filter', () => {
  const memory = memoryPublisher()
  createPublisherDrain({ name: 'memory', publish: memory.publish, filter: ({ name }) => name !== 'hidden' })([...samples, record({ kind: 'event', name: 'hidden' })])
  expect(memory.capture()).toEqual([{ name: 'cart.paid', payload: undefined, timestamp: new Date(samples[2].event.timestamp), meta: samples[2].event.meta }])
})

it('repeats only the events on which a publisher failed', async () => {
  const publish = vi.fn().mockResolvedValueOnce(undefined).mockRejectedValueOnce(new Error('once'))
  const drain = createDrainPipeline({ batch: { size: 10 }, retry: { initialDelayMs: 1 } })(createPublisherDrain({ name: 'crm', publish }))
  drain(['a', 'b', 'c'].map(name => record({ kind: 'event', name })))
  await drain.flush()
  expect(publish.mock.calls.map(([event]) => event.name)).toEqual(['a', 'b', 'c', 'b'])
})
