import { mkdtempSync, readFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, it, vi } from 'vitest'
import * as z from 'zod'
import * as mini from 'zod/mini'
import * as z3 from 'zod/v3'
import { createWrappers, defineCatalog, getMeta, initLogger, isAbortError, memoryPublisher, mergeSchemas, parseEventBatch, tag, withBase } from 'nuxt-logbook/core'
import { createContext, fileSinkPublisher, reportCoverage } from 'nuxt-logbook/node'

initLogger({ console: false })

const schemas = { 'cart.added': z.object({ sku: z.string(), cents: z.number().transform(euros => euros * 100).default(0) }), 'cart.emptied': z.object({}) }

function watched(map: any = schemas, options?: any) {
  const catalog = defineCatalog<any>(map, options)
  const memory = memoryPublisher()
  catalog.setPublishers([memory])
  return { catalog: catalog as any, memory, payloads: () => memory.capture().map(event => event.payload) }
}

describe('defineCatalog', () => {
  it('publishes the output of the schema', () => {
    const { catalog, memory } = watched()
    catalog.emit('cart.added', { sku: 'a', cents: 2, extra: 1 })
    expect(memory.capture()).toEqual([{ name: 'cart.added', payload: { sku: 'a', cents: 200 }, timestamp: expect.any(Date) }])
    expect(catalog.eventNames).toEqual(['cart.added', 'cart.emptied'])
    catalog.__reset()
    expect(catalog.getPublishers()).toEqual([])
  })

  it('throws on a bad name in every mode, and on a bad payload as the mode says', () => {
    expect(() => watched(schemas, { validate: 'off' }).catalog.emit('cart.aded', {})).toThrow('Unknown event "cart.aded". Did you mean "cart.added"?')
    expect(() => watched().catalog.emit('constructor', {})).toThrow('Add it to the catalog')
    expect(() => watched().catalog.emit('cart.added', { sku: 1 })).toThrow(/"cart.added": sku: /)
    const { catalog, payloads } = watched(schemas, { validate: (_name: string, payload: any) => payload.check })
    catalog.emit('cart.added', { sku: 1 })
    expect(() => catalog.emit('cart.added', { sku: 1, check: true })).toThrow('Invalid payload')
    expect(payloads()).toEqual([{ sku: 1 }])
  })

  it('names the fault in what cannot be a catalog', () => {
    expect(() => defineCatalog({ a: {} as any })).toThrow('The event "a" has no schema')
    expect(() => defineCatalog({ 'logbook.mine': z.object({}) })).toThrow('kept for built-in events')
    expect(() => watched({ a: z.string().refine(async () => true) }).catalog.emit('a', '')).toThrow('must be synchronous')
    expect(() => tag(z.object({}), { sampleRate: 50 })).toThrow('`tag.sampleRate` must be a number from 0 to 1, but is 50')
  })

  it('keeps the failure of a publisher, a filter or the error handler from the others and the caller', async () => {
    const failures: string[] = []
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {})
    const fail = () => {
      throw new Error('no')
    }
    const { catalog, memory } = watched(schemas, { onPublisherError: ({ publisher }: any) => failures.push(publisher.name) && publisher.name === 'throws' && fail() })
    let isDone = false
    const slow = { name: 'slow', publish: () => new Promise(resolve => setTimeout(resolve, 10)).then(() => void (isDone = true)) }
    catalog.setPublishers([{ name: 'throws', publish: fail }, { name: 'filter', filter: fail, publish() {} }, { name: 'rejects', publish: async () => fail() }, slow, memory])
    await catalog.emitAsync('cart.emptied', {})
    expect([failures, isDone, memory.capture().length, printed.mock.calls.length]).toEqual([['throws', 'filter', 'rejects'], true, 1, 1])
  })
})

describe('schema helpers', () => {
  it('tags a use of a schema, not the schema', () => {
    const shared = z.object({ a: z.string() })
    const tagged = tag(tag(shared, { owner: 'a', pii: true }), { owner: 'b' })
    expect([getMeta(tagged), getMeta(shared)]).toEqual([{ owner: 'b', pii: true }, undefined])
    expect(tagged.parse({ a: 'x' })).toEqual({ a: 'x' })
  })

  it.each<[string, any]>([['zod 4', z], ['zod/mini', mini], ['zod 3', z3]])('adds a base with %s and keeps the tags', (_name, zod) => {
    const events = withBase(tag(zod.object({ tenant: zod.string(), id: zod.string() }), { redact: ['tenant'] }), { a: tag(zod.object({ id: zod.number() }), { redact: ['id'] }) })
    const { catalog, payloads } = watched(events)
    catalog.emit('a', { tenant: 't', id: 1 })
    expect(() => catalog.emit('a', { id: 1 })).toThrow('tenant')
    expect([payloads(), getMeta(events.a)]).toEqual([[{ tenant: 't', id: 1 }], { redact: ['tenant', 'id'] }])
  })

  it('refuses a base for what is not a zod object, and a duplicate name', () => {
    expect(() => withBase(z.object({}), { a: z.string() as any })).toThrow('the schema of "a" is not one')
    expect(Object.keys(mergeSchemas(schemas, { b: z.object({}) }))).toEqual(['cart.added', 'cart.emptied', 'b'])
    expect(() => mergeSchemas(schemas, schemas)).toThrow('duplicate event "cart.added"')
  })
})

it('parses a batch item by item', () => {
  const events = [{ name: 'cart.added', payload: { sku: 'a', cents: 1 }, timestamp: '2026-01-01T00:00:00Z' }, { name: 'cart.added', payload: { sku: 7 } }, { name: 'toString' }, null, { name: 'cart.emptied', payload: {} }]
  expect(parseEventBatch(schemas, { events }, { maxEvents: 4 })).toEqual({
    accepted: [{ name: 'cart.added', payload: { sku: 'a', cents: 100 }, timestamp: new Date('2026-01-01') }],
    rejected: [
      { index: 1, name: 'cart.added', reason: 'schema_mismatch', issues: [{ path: ['sku'], code: 'invalid_type' }] },
      { index: 2, name: 'toString', reason: 'unknown_event' },
      { index: 3, reason: 'malformed' },
      { index: 4, name: 'cart.emptied', reason: 'rate_limited' },
    ],
  })
  expect(parseEventBatch(schemas, JSON.stringify({ events })).accepted.map(({ name }) => name)).toEqual(['cart.added', 'cart.emptied'])
  for (const body of [null, '{"events":[']) expect(parseEventBatch(schemas, body).rejected).toEqual([{ index: -1, reason: 'malformed' }])
})

it('wraps procedures and jobs, with the id of the current context', async () => {
  const { catalog, memory } = watched(withBase(z.object({ requestId: z.string() }), {
    started: z.strictObject({ procedure: z.string().optional(), jobName: z.string().optional() }),
    succeeded: z.object({ durationMs: z.number(), total: z.number() }),
    failed: z.object({ errorMessage: z.string(), aborted: z.boolean() }),
  }))
  const names = { started: 'started', succeeded: 'succeeded', failed: 'failed' }
  const { withProcedureEvents, withJobEvents } = createWrappers<any>({ catalog, procedure: names, job: names })
  const context = createContext<{ requestId: string, tenant?: string }>()

  await context.with({ requestId: 'r1' }, async () => {
    expect(await withProcedureEvents('add', async (a: number, b: number) => a + b, { success: total => ({ total }) })(1, 2)).toBe(3)
    context.update({ tenant: 't' })
    await expect(withJobEvents('sync', () => Promise.reject(new DOMException('stopped', 'AbortError')))()).rejects.toSatisfy(isAbortError)
    expect(context.current()).toEqual({ requestId: 'r1', tenant: 't' })
  })

  expect(context.currentRequestId()).toBeUndefined()
  expect(memory.capture().map(({ name, payload }) => [name, payload])).toEqual([
    ['started', { requestId: 'r1', procedure: 'add' }],
    ['succeeded', { requestId: 'r1', durationMs: expect.any(Number), total: 3 }],
    ['started', { requestId: 'r1', jobName: 'sync' }],
    ['failed', { requestId: 'r1', errorMessage: 'stopped', aborted: true }],
  ])
})

it('reports coverage from a file of events', () => {
  const directory = mkdtempSync(join(tmpdir(), 'logbook-'))
  const paths = { jsonlPath: join(directory, 'new/events.jsonl'), markdownPath: join(directory, 'report.md') }
  const catalog = defineCatalog(schemas)
  catalog.setPublishers([fileSinkPublisher(paths.jsonlPath)])
  catalog.emit('cart.emptied', {})
  catalog.emit('cart.emptied', {})
  expect(reportCoverage({ ...paths, schemas, suiteName: 'a|b' })).toEqual({ total: 2, hit: [{ name: 'cart.emptied', count: 2 }], missed: ['cart.added'] })
  expect(readFileSync(paths.markdownPath, 'utf8')).toMatch(/a\\\|b[\s\S]*1 of 2[\s\S]*\| cart.emptied \| 2 \|/)
  expect(() => reportCoverage(paths)).toThrow('no events to look for')
})
