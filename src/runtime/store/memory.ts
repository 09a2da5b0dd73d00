import type { Level } from '../core/records/levels'
import { type RecordRow, toRecordRow } from '../drains/clickhouse/record-row'
import { columnConditions, searchTerms } from './conditions'
import { parseCursor, toPage } from './cursor'
import { type EventHits, MAX_ROUTES, type RecordFilter, type RouteSummary, type Store, type VolumeCount } from './store'

const MAX_RECORDS = 5000
const MAX_CHARACTERS = 8_000_000

function groupBy<Item>(items: Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<string, Item[]>()
  for (const item of items) {
    const key = JSON.stringify(keyOf(item))
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return [...groups.values()]
}

function sum<Item>(items: Item[], valueOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + valueOf(item), 0)
}

function summarizeRoute(requests: RecordRow[]): RouteSummary {
  const weightOf = (min: number, max: number): number => sum(requests, ({ status, weight }) => status >= min && status <= max ? weight : 0)
  const count = weightOf(0, Infinity)
  requests.sort((a, b) => a.duration_ms - b.duration_ms)
  function percentile(share: number): number {
    let running = 0
    return requests.find(({ weight }) => (running += weight) >= count * share * (1 - 1e-9))!.duration_ms
  }
  const { method, route } = requests[0]!
  return { method, route, count, clientErrors: weightOf(400, 499), errors: weightOf(500, Infinity), p50: percentile(0.5), p95: percentile(0.95) }
}

/** Holds the latest records of this process. It stands in where there is no SQLite, so that only history is lost. */
export function createMemoryStore(notice?: string): Store {
  const rows = new Map<string, RecordRow & { tie: number }>()
  const hits = new Map<string, EventHits & { processId: string }>()
  let arrivals = 0
  let characters = 0

  function matching(filter: RecordFilter): (RecordRow & { tie: number })[] {
    const { since = -Infinity, until = Infinity } = filter
    const conditions = columnConditions(filter)
    const terms = searchTerms(filter).map(term => term.toLowerCase())
    return [...rows.values()]
      .filter(row => row.time >= since && row.time < until && conditions.every(([column, values]) => values.includes(row[column] as string)))
      .filter(row => terms.every(term => row.body.toLowerCase().includes(term)))
      .sort((a, b) => b.time - a.time || b.tie - a.tie)
  }

  return {
    async write(records) {
      for (const row of records.map(toRecordRow)) {
        if (rows.has(row.event_id)) continue
        rows.set(row.event_id, { ...row, tie: ++arrivals })
        characters += row.body.length
      }
      for (const [id, oldest] of rows) {
        if (rows.size <= MAX_RECORDS && characters <= MAX_CHARACTERS) break
        rows.delete(id)
        characters -= oldest.body.length
      }
    },
    async find({ limit, cursor, ...filter }) {
      const after = cursor === undefined ? undefined : parseCursor(cursor)
      return toPage(matching(filter).filter(({ time, tie }) => !after || time < after.time || (time === after.time && tie < Number(after.tie))), limit)
    },
    async volume(filter, stepMs) {
      const stepOf = ({ time, level }: RecordRow): Omit<VolumeCount, 'count'> => ({ time: time - time % stepMs, level: level as Level })
      return groupBy(matching(filter).reverse(), stepOf).map(group => ({ ...stepOf(group[0]!), count: group.length }))
    },
    routes: async ({ since, until }) => groupBy(matching({ since, until, kind: ['request'] }), row => [row.method, row.route])
      .map(summarizeRoute).sort((a, b) => b.count - a.count).slice(0, MAX_ROUTES),
    async saveHits(processId, totals) {
      for (const total of totals) hits.set(`${processId} ${total.name}`, { ...total, processId })
    },
    readHits: async exceptProcessId => groupBy([...hits.values()].filter(hit => hit.processId !== exceptProcessId), hit => hit.name)
      .map(group => ({ name: group[0]!.name, client: sum(group, hit => hit.client), server: sum(group, hit => hit.server), lastSeenAt: Math.max(...group.map(hit => hit.lastSeenAt)) })),
    describe: async () => ({ driver: 'memory', oldestAt: matching({}).at(-1)?.time, notice }),
    close: async () => rows.clear(),
  }
}
