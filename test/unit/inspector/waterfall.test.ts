import { expect, it } from 'vitest'
import { buildWaterfall } from '../../../src/inspector/trace/waterfall'
import { recordAt, START } from '../../support/store-contract'

const request = (end: number, durationMs: number, path: string, more: object) => recordAt(end, { kind: 'request', method: 'GET', path, durationMs, ...more })
const outline = (records: any[]) => buildWaterfall(records).rows.map(({ depth, title, start, durationMs }) => [depth, title, start - START, durationMs])

it('places a request by its end, and its spans from its start', () => {
  const records = [
    request(40, 30, '/api', { spanId: 'b', parentSpanId: 'a', spans: [{ name: 'query', startMs: 5, durationMs: 10 }], error: { message: 'Failed' } }),
    request(100, 100, '/page', { spanId: 'a', parentSpanId: 'elsewhere' }),
    recordAt(250, { kind: 'event', name: 'clicked', source: 'client', spanId: 'a' }),
  ]
  expect(outline(records)).toEqual([[0, 'GET /page', 0, 100], [1, 'GET /api', 10, 30], [2, 'query', 15, 10], [2, 'Failed', 40, undefined], [1, 'clicked', 250, undefined]])
  expect(buildWaterfall(records)).toMatchObject({ start: START, durationMs: 250 })
})

it('stands a page view in for a navigation that made no request', () => {
  const records = [recordAt(0, { message: 'opened', source: 'client', spanId: 'a', path: '/cart' }), request(50, 20, '/api', { spanId: 'b', parentSpanId: 'a' })]
  expect(outline(records)).toEqual([[0, 'Page /cart', 0, 50], [1, 'opened', 0, undefined], [1, 'GET /api', 30, 20]])
})

it('loses no record to span ids that form a ring, or to spoiled lists', () => {
  const records = [request(10, 10, '/a', { spanId: 'a', parentSpanId: 'b', spans: 'none' }), request(20, 10, '/b', { spanId: 'b', parentSpanId: 'a', logs: [null] }), request(30, 1, '/c', { spanId: 'c', parentSpanId: 'c' })]
  expect(outline(records).map(row => row[1]).sort()).toEqual(['GET /a', 'GET /b', 'GET /c'])
})
