import type { LogbookRecord } from '../../core/records/record'
import type { SqliteDatabase, SqlValue } from '../../node/sqlite/open'
import { parseCursor, toPage } from '../cursor'
import { type Binder, routesQuery, whereClause } from '../sql'
import type { EventHits, RecordFilter, RecordPage, RecordQuery, RouteSummary, TimeRange, VolumeCount } from '../store'

/** LIKE ignores case only in ASCII, so other text is matched by a pattern that spells out both cases. */
function containing(term: string, bind: (value: SqlValue) => string): string {
  if (!/[\u0080-\uFFFF]/.test(term)) return `body LIKE ${bind(`%${term.replace(/[%_\\]/g, '\\$&')}%`)} ESCAPE '\\'`
  const casesOf = (character: string): string => [character, character.toLowerCase(), character.toUpperCase()].filter(form => [...form].length === 1).join('')
  return `body GLOB ${bind(`*${term.replace(/[\p{Cased}*?[]/gu, character => `[${casesOf(character)}]`)}*`)}`
}

/** Runs the SQL that `write` returns. Parameters are positional, so it must bind them in the order in which they stand. */
function select<Row>(database: SqliteDatabase, write: (bind: Binder & { value: (value: SqlValue) => string }) => string): Row[] {
  const values: SqlValue[] = []
  function value(bound: SqlValue): string {
    values.push(bound)
    return '?'
  }
  const sql = write({ value, text: value, time: value, contains: term => containing(term, value) })
  // Some drivers give rows no prototype.
  return database.prepare<Row>(sql).all(...values).map(row => ({ ...row }))
}

export function findRecords(database: SqliteDatabase, { limit, cursor, ...filter }: RecordQuery): RecordPage {
  const after = cursor === undefined ? undefined : parseCursor(cursor)
  return toPage(select(database, bind => `
    SELECT time, arrival AS tie, body FROM records
    WHERE ${whereClause(filter, bind)} ${after ? `AND (time, arrival) < (${bind.time(after.time)}, ${bind.value(Number(after.tie) || 0)})` : ''}
    ORDER BY time DESC, arrival DESC LIMIT ${bind.value(limit + 1)}`), limit)
}

/** Records in the order in which they were written. */
export interface Arrivals {
  events: LogbookRecord[]
  /** The `after` of the next call. */
  last: number
}

export function findArrivals(database: SqliteDatabase, { after, limit, ...filter }: RecordFilter & { after?: number, limit: number }): Arrivals {
  const newest = database.prepare<{ newest: number | null }>('SELECT max(arrival) AS newest FROM records').get()!.newest ?? 0
  const rows = select<{ arrival: number, body: string }>(database, bind => `
    SELECT arrival, body FROM records
    WHERE arrival > ${bind.value(after ?? 0)} AND arrival <= ${bind.value(newest)} AND ${whereClause(filter, bind)}
    ORDER BY arrival ${after === undefined ? 'DESC' : 'ASC'} LIMIT ${bind.value(limit)}`)
  if (after === undefined) rows.reverse()
  return { events: rows.map(row => JSON.parse(row.body)), last: rows.length === limit && after !== undefined ? rows.at(-1)?.arrival ?? after : newest }
}

export function countVolume(database: SqliteDatabase, filter: RecordFilter, stepMs: number): VolumeCount[] {
  return select(database, bind => `
    SELECT time - time % ${bind.value(stepMs)} AS time, level, count(*) AS count FROM records
    WHERE ${whereClause(filter, bind)} GROUP BY 1, 2 ORDER BY 1`)
}

export function summarizeRoutes(database: SqliteDatabase, range: TimeRange): RouteSummary[] {
  return select(database, bind => routesQuery('records INDEXED BY requests_by_time', range, bind))
}

export function sumHits(database: SqliteDatabase, exceptProcessId: string): EventHits[] {
  return select(database, bind => `
    SELECT name, sum(client) AS client, sum(server) AS server, max(last_seen_at) AS lastSeenAt FROM hits
    WHERE process_id != ${bind.text(exceptProcessId)} GROUP BY name`)
}
