import { describe, expect, it } from 'vitest'
import type { LogbookRecord } from '../../src/runtime/core/records/record'
import type { RecordFilter, Store } from '../../src/runtime/store/store'

/** On a whole minute, and recent enough for any retention. */
export const START = Math.floor(Date.now() / 60_000) * 60_000 - 600_000

export function recordAt(offsetMs: number, fields: Partial<LogbookRecord> = {}): LogbookRecord {
  return { eventId: crypto.randomUUID(), timestamp: new Date(START + offsetMs).toISOString(), level: 'info', kind: 'log', source: 'server', service: 'shop', environment: 'test', ...fields }
}

const request = (offsetMs: number, route: string, durationMs: number, more = {}) => recordAt(offsetMs, { kind: 'request', method: 'GET', route, status: 200, durationMs, ...more })
const audit = (type: string, id: string) => ({ action: 'order.changed', actor: { type: 'user', id: 'u1' }, target: { type, id }, severity: 'info', outcome: 'success', changes: [] }) as any

/** What every engine must do. `open` gives an empty store. */
export function describeStore(engine: string, open: () => Store | Promise<Store>) {
  async function filledWith(records: LogbookRecord[]) {
    const store = await open()
    await store.write(records)
    const marks = async (filter: RecordFilter) => (await store.find({ ...filter, limit: 100 })).events.map(record => record.mark)
    return { store, marks }
  }

  describe(`the ${engine} store`, () => {
    it('starts empty', async () => {
      const store = await open()
      expect(await store.find({ limit: 10 })).toEqual({ events: [] })
      expect([await store.volume({}, 1000), await store.routes({}), await store.readHits()]).toEqual([[], [], []])
      expect((await store.describe()).oldestAt).toBeUndefined()
    })

    it('gives records back whole, newest first, however late they were written', async () => {
      const records = [recordAt(2, { nested: { list: [1, null, 'ü😀'] } }), recordAt(3), recordAt(1, { message: 'a\nb\t"c"\\ \0 \uD800', kind: 'event', name: 'a\0\uD800' })]
      const { store } = await filledWith(records)
      expect(await store.find({ limit: 3 })).toEqual({ events: [records[1], records[0], records[2]] })
      expect((await store.describe()).oldestAt).toBe(START + 1)
    })

    it('holds a record once, whether its batch comes again whole or regrouped', async () => {
      const records = [request(1, '/a', 5), request(2, '/a', 5), request(3, '/a', 5)]
      const { store } = await filledWith(records.slice(0, 2))
      await store.write(records.slice(0, 2))
      await store.write(records.slice(1))
      expect((await store.find({ limit: 10 })).events).toEqual(records.toReversed())
      expect(await store.volume({}, 60_000)).toEqual([{ time: START, level: 'info', count: 3 }])
      expect(await store.routes({})).toMatchObject([{ count: 3 }])
    })

    it('pages through records of one millisecond with no gap or repeat, while more arrive', async () => {
      const records = Array.from({ length: 25 }, (_, index) => recordAt(index % 2))
      const { store } = await filledWith(records)
      const seen: string[] = []
      let cursor: string | undefined
      do {
        const page = await store.find({ limit: 5, cursor })
        expect(page.events).toHaveLength(5)
        seen.push(...page.events.map(record => record.eventId))
        cursor = page.cursor
        await store.write([recordAt(1000)])
      } while (cursor)
      expect(seen.sort()).toEqual(records.map(record => record.eventId).sort())
    })

    it('ends a page of large records early, and goes on from there', async () => {
      const { store } = await filledWith(Array.from({ length: 10 }, (_, index) => recordAt(index, { text: 'x'.repeat(250_000) })))
      const first = await store.find({ limit: 100 })
      expect(first.events).toHaveLength(7)
      expect((await store.find({ limit: 100, cursor: first.cursor })).events).toHaveLength(3)
    })

    it('filters by each column, and by several at once', async () => {
      const { marks } = await filledWith([
        recordAt(1, { mark: 'a', kind: 'event', name: 'cart.added', source: 'client', traceId: 't1', route: '/cart' }),
        request(2, '/cart', 1, { mark: 'b', level: 'error', method: 'POST', traceId: 't1', requestId: 'r1' }),
        recordAt(3, { mark: 'c', level: 'warn', requestId: 'r1', name: 'cart.added' }),
        recordAt(4, { mark: 'd', kind: 'audit', audit: audit('order', 'o1') }),
        recordAt(5, { mark: 'e', kind: 'audit', audit: audit('user', 'o1') }),
      ])
      const cases: [RecordFilter, string][] = [
        [{ kind: ['event', 'request'] }, 'ba'], [{ level: ['warn'] }, 'c'], [{ source: 'client' }, 'a'], [{ name: 'cart.added' }, 'a'], [{ name: 'order.changed' }, 'ed'],
        [{ traceId: 't1' }, 'ba'], [{ requestId: 'r1' }, 'cb'], [{ route: '/cart' }, 'ba'], [{ method: 'POST' }, 'b'], [{ target: 'order:o1' }, 'd'],
        [{ since: START + 2, until: START + 4 }, 'cb'], [{ traceId: 't1', level: ['error'], q: 'post' }, 'b'], [{ name: 'cart' }, ''],
      ]
      for (const [filter, expected] of cases) expect((await marks(filter)).join(''), JSON.stringify(filter)).toBe(expected)
    })

    it('searches any field for every word and phrase, in any case', async () => {
      const { marks } = await filledWith([recordAt(1, { mark: 'a', message: 'Card Declined by bank' }), recordAt(2, { mark: 'b', user: { name: 'ÉLODIE [x]', note: 'declined card' } })])
      const cases = { 'DECLINED card': 'ba', '"card declined"': 'a', 'declined bank': 'a', 'élodie': 'b', '"élodie [X]"': 'b', 'é*e': '', 'declined nowhere': '' }
      for (const [q, expected] of Object.entries(cases)) expect((await marks({ q })).join(''), q).toBe(expected)
    })

    it('takes the characters that mean something to SQL as text', async () => {
      const texts = ['o\'brien\');--', '100%', 'a_b', 'C:\\new\\N', 'say"hi', '{p0:String}', 'tab\there\nline', '\\N', 'a&b=c+d#e?']
      const { marks } = await filledWith([...texts.map((text, index) => recordAt(index, { mark: index, kind: 'event', name: text })), recordAt(20, { mark: 'decoy', message: '1000 axb' })])
      for (const [index, text] of texts.entries()) {
        expect(await marks({ name: text }), text).toEqual([index])
        expect(await marks({ q: /\s/.test(text) ? `"${text}"` : text }), text).toEqual(text === '\\N' ? [index, 3] : [index])
      }
    })

    it('keeps a record whose fields an enricher has spoiled', async () => {
      const spoiled = recordAt(0, { timestamp: 'soon', kind: 'request', status: 'ok', durationMs: null, sampleRate: 0, route: { a: 1 }, traceId: 7 } as any)
      const { store } = await filledWith([spoiled])
      expect((await store.find({ limit: 1 })).events).toEqual([spoiled])
    })

    it('counts volume by step and level, under a filter', async () => {
      const { store } = await filledWith([recordAt(0), recordAt(999), recordAt(1000, { level: 'error' }), recordAt(5000), recordAt(5001, { kind: 'event' })])
      expect(await store.volume({ kind: ['log'] }, 1000)).toEqual([{ time: START, level: 'info', count: 2 }, { time: START + 1000, level: 'error', count: 1 }, { time: START + 5000, level: 'info', count: 1 }])
    })

    it('summarises routes, weighted by sample rate', async () => {
      const { store } = await filledWith([
        ...Array.from({ length: 100 }, (_, index) => request(index, '/even', index + 1, { status: index < 3 ? 404 : 200 })),
        // Two kept of twenty quick ones, and every slow failure.
        ...[10, 20].map(durationMs => request(1, '/sampled', durationMs, { sampleRate: 0.1 })),
        ...[1234.5, 2000, 3000].map(durationMs => request(2, '/sampled', durationMs, { status: 500 })),
        request(3, '/sampled', 7, { method: 'POST' }),
        request(-1, '/earlier', 1),
        recordAt(4, { kind: 'task', durationMs: 9 }),
      ])
      expect(await store.routes({ since: START })).toEqual([
        { method: 'GET', route: '/even', count: 100, clientErrors: 3, errors: 0, p50: 50, p95: 95 },
        { method: 'GET', route: '/sampled', count: 23, clientErrors: 0, errors: 3, p50: 20, p95: 2000 },
        { method: 'POST', route: '/sampled', count: 1, clientErrors: 0, errors: 0, p50: 7, p95: 7 },
      ])
    })

    it('adds up the hits of processes, and counts a repeated save once', async () => {
      const store = await open()
      await store.saveHits('one', [{ name: 'a', client: 1, server: 0, lastSeenAt: START }])
      for (let attempt = 0; attempt < 2; attempt++) await store.saveHits('one', [{ name: 'a', client: 2, server: 1, lastSeenAt: START + 5 }])
      await store.saveHits('two', [{ name: 'a', client: 10, server: 0, lastSeenAt: START + 1 }, { name: 'b', client: 0, server: 4, lastSeenAt: START }])
      expect((await store.readHits()).sort((a, b) => a.name.localeCompare(b.name))).toEqual([{ name: 'a', client: 12, server: 1, lastSeenAt: START + 5 }, { name: 'b', client: 0, server: 4, lastSeenAt: START }])
      expect(await store.readHits('two')).toEqual([{ name: 'a', client: 2, server: 1, lastSeenAt: START + 5 }])
    })
  })
}
