import { randomBytes, randomUUID } from 'node:crypto'
import type { LogbookRecord } from '../../src/runtime/core/records/record'
import { openSqliteStore } from '../../src/runtime/store/sqlite/sqlite-store'

const BATCH = 500
const pick = (count: number) => Math.floor(Math.random() * count)

/** Of every ten records, which share a trace: six requests over 40 routes, three events and a log. */
function fieldsOf(index: number) {
  if (index % 10 === 9) return { kind: 'log', tag: 'stock', message: `Reserved ${pick(9)} of KB-${pick(500)} in warehouse ${pick(12)}` }
  if (index % 10 > 5) return { kind: 'event', name: `shop.event_${pick(200)}`, payload: { sku: `KB-${pick(500)}`, quantity: pick(5) } }
  const [route, failed] = [`/api/resource-${pick(40)}`, Math.random() < 0.01]
  return {
    kind: 'request', level: failed ? 'error' : 'info', method: 'GET', path: `${route}/${pick(100_000)}`, route: `${route}/:id`, status: failed ? 500 : 200,
    durationMs: Math.round(Math.exp(Math.random() * 7) * 100) / 100, outcome: failed ? 'error' : 'ok',
    user: { id: `user-${pick(50_000)}`, plan: 'team' }, spans: [{ name: 'query', startMs: 0.4, durationMs: 2.1 }],
  }
}

/** Writes `count` records spread evenly over the last `hours`, and the coverage of 100 processes. */
export async function fill(path: string, count: number, hours: number) {
  const store = openSqliteStore({ path, retention: { megabytes: 10_000 } })
  const end = Date.now()
  let traceId = ''
  let writingMs = 0
  for (let first = 0; first < count; first += BATCH) {
    const records = Array.from({ length: Math.min(BATCH, count - first) }, (_, offset) => {
      const index = first + offset
      if (index % 10 === 0) traceId = randomBytes(16).toString('hex')
      const timestamp = new Date(end - (1 - index / count) * hours * 3_600_000).toISOString()
      return { eventId: randomUUID(), timestamp, level: 'info', source: 'server', service: 'shop', environment: 'production', requestId: randomUUID(), traceId, spanId: traceId.slice(16), ...fieldsOf(index) } as LogbookRecord
    })
    const startedAt = performance.now()
    await store.write(records)
    writingMs += performance.now() - startedAt
  }
  for (let process = 0; process < 100; process++) await store.saveHits(randomUUID(), Array.from({ length: 180 }, (_, index) => ({ name: `shop.event_${index}`, client: 10, server: 5, lastSeenAt: end })))
  const { bytes } = await store.describe()
  await store.close()
  return { bytes, writingMs }
}
