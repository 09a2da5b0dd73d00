import { expect, it, vi } from 'vitest'
import * as z from 'zod'
import { consolePublisher, coveragePublisher, defineCatalog, formatCoverageSummary, httpPublisher, memoryPublisher, mergeCoverage, otelPublisher, redactingPublisher, sampledPublisher, summarizeCoverage } from 'nuxt-logbook/core'

function emitTo(publishers: any[], ...payloads: unknown[]) {
  const catalog = defineCatalog({ thing: z.any() })
  catalog.setPublishers(publishers)
  payloads.forEach(payload => catalog.emit('thing', payload))
}

const payloadsOf = (memory: any) => memory.capture().map((event: any) => event.payload)

it('prints JSON on stderr, bigints included', () => {
  const print = vi.spyOn(console, 'error').mockImplementation(() => {})
  emitTo([consolePublisher()], { big: 1n })
  expect(JSON.parse(print.mock.calls[0]![0])).toEqual({ name: 'thing', payload: { big: '1' }, timestamp: expect.any(String) })
})

it('keeps only the latest events in memory', () => {
  const memory = memoryPublisher({ limit: 2 })
  emitTo([memory], 1, 2, 3, 4, 5)
  expect(payloadsOf(memory)).toEqual([4, 5])
})

it('samples, honouring keep and the inner filter', () => {
  const memory = memoryPublisher()
  const draws = [0.1, 0.9]
  emitTo([sampledPublisher(0.5, { ...memory, filter: event => event.payload !== 'filtered' }, { random: () => draws.shift()!, keep: event => event.payload === 'kept' })], 'in', 'out', 'kept', 'filtered')
  expect(payloadsOf(memory)).toEqual(['in', 'kept'])
  expect(() => sampledPublisher(5, memory)).toThrow('from 0 to 1')
})

it('redacts for one publisher and leaves the payload alone', () => {
  const [masked, plain] = [memoryPublisher(), memoryPublisher()]
  const payload = () => ({ user: { email: 'a@b.c', at: new Date(0) }, items: [{ serial: 1, sku: 2 }] })
  emitTo([redactingPublisher(['user.email', 'items.serial', 'items[*].sku', 'no.such'], masked), plain], payload())
  expect(payloadsOf(masked)).toEqual([{ user: { email: '[REDACTED]', at: new Date(0) }, items: [{ serial: '[REDACTED]', sku: '[REDACTED]' }] }])
  expect(payloadsOf(plain)).toEqual([payload()])
})

it('posts by size and on flush, and reports a refusal', async () => {
  const bodies: unknown[] = []
  const onError = vi.fn()
  const fetch = async (_url: unknown, init: any) => new Response(null, { status: bodies.push(JSON.parse(init.body).events.map((event: any) => event.payload)) === 1 ? 202 : 500 })
  const publisher = httpPublisher({ url: '/events', batch: { maxSize: 2 }, fetch, onError })
  emitTo([publisher], 1, 2, 3)
  expect(bodies).toEqual([[1, 2]])
  await publisher.flush()
  expect(bodies).toEqual([[1, 2], [3]])
  expect(onError.mock.calls).toEqual([[new Error('The endpoint answered 500')]])
})

it('adds flattened span events, and does nothing outside a span', () => {
  const addEvent = vi.fn()
  const spans = [{ addEvent }, undefined]
  emitTo([otelPublisher({ trace: { getActiveSpan: () => spans.shift() }, maxDepth: 2 })], { a: { b: 1, c: { d: 2 } }, list: [1, 2] }, {})
  expect(addEvent.mock.calls).toEqual([['spectra.thing', { 'a.b': 1, 'a.c': '{"d":2}', 'list': [1, 2] }, expect.any(Date)]])
})

it('says what otelPublisher lacks', () => {
  expect(() => otelPublisher({} as any).publish({ name: 'thing', payload: {}, timestamp: new Date() })).toThrow('needs `trace`')
})

it('counts, merges and summarises coverage', () => {
  const coverage = coveragePublisher()
  emitTo([coverage], 1, 2)
  const merged = mergeCoverage([coverage.snapshot(), { thing: 1, stray: 4, bad: Number.NaN }])
  const report = summarizeCoverage(merged, ['thing', 'constructor', 'excused', 'logbook.web_vital'], ['excused'])
  expect(report).toEqual({ total: 3, hit: [{ name: 'thing', count: 3 }], missed: ['constructor'] })
  expect(formatCoverageSummary(report)).toBe('Coverage: 1/3 (33%) — missed: constructor')
  expect(formatCoverageSummary(summarizeCoverage({}, []))).toBe('Coverage: 0/0 (0%)')
})
