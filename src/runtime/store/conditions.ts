import { columnText, type RecordRow } from '../drains/clickhouse/record-row'
import type { RecordFilter } from './store'

const MAX_TERMS = 10

/** The columns that a filter names, each with the values that it may hold. */
export function columnConditions(filter: RecordFilter): [column: keyof RecordRow, values: string[]][] {
  const { kind, level, source, name, requestId, traceId, method, route, target } = filter
  const columns = { kind, level, source, name, request_id: requestId, trace_id: traceId, method, route, target }
  return Object.entries(columns).flatMap(([column, wanted]) => wanted?.length ? [[column as keyof RecordRow, [wanted].flat().map(columnText)]] : [])
}

/** The words and quoted phrases of a search, spelled as they are inside JSON. */
export function searchTerms({ q = '' }: RecordFilter): string[] {
  const terms = [...q.matchAll(/"([^"]+)"(?!\S)|\S+/g)].map(([word, phrase]) => phrase ?? word)
  return terms.slice(0, MAX_TERMS).map(term => JSON.stringify(term).slice(1, -1))
}
