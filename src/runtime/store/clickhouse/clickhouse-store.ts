import type { ClickHouseTableOptions } from '../../core/options/store-options'
import { connect, type QueryParameters } from '../../drains/clickhouse/connection'
import { LazyTable } from '../../drains/clickhouse/tables'
import { createWriter } from '../../drains/clickhouse/writer'
import type { Timed } from '../../drains/drain'
import { misconfigured } from '../../drains/http/settings'
import { toJson } from '../../drains/json'
import { withTimeout } from '../../drains/pipeline/attempt'
import { BatchError } from '../../drains/pipeline/delivery-error'
import { DEFAULT_TIMEOUT_MS } from '../../drains/pipeline/options'
import { parseCursor, toPage } from '../cursor'
import { type Binder, routesQuery, whereClause } from '../sql'
import { HITS_KEPT_DAYS, type Store, type VolumeCount } from '../store'

const TABLE = '{table:Identifier}'
const timed: Timed = request => withTimeout(DEFAULT_TIMEOUT_MS, request)

/** One row for each process and event. Totals only grow, so the row with the greatest is the latest. */
function hitsTable(days: number): string {
  return `(name String, process_id String, client UInt64, server UInt64, total UInt64, last_seen_at DateTime64(3, 'UTC'))
    ENGINE = ReplacingMergeTree(total) ORDER BY (name, process_id)
    TTL toDateTime(last_seen_at) + toIntervalDay(${Math.max(days, HITS_KEPT_DAYS)})`
}

function binderInto(parameters: QueryParameters): Binder & { integer: (value: number) => string } {
  function bind(value: string | number, type: string): string {
    const name = `p${Object.keys(parameters).length}`
    parameters[name] = value
    return `{${name}:${type}}`
  }
  return {
    text: value => bind(value, 'String'),
    integer: value => bind(Math.floor(value), 'Int64'),
    time: value => `fromUnixTimestamp64Milli(${bind(Math.floor(value), 'Int64')})`,
    contains: term => `positionCaseInsensitiveUTF8(body, ${bind(term, 'String')}) > 0`,
  }
}

/** Holds no state of its own, so any number of instances write to one table and read the same. */
export function openClickHouseStore({ url, ...options }: ClickHouseTableOptions): Store {
  if (!url) throw misconfigured('The ClickHouse store has no address. Set logbook.store.url or NUXT_LOGBOOK_STORE_URL.')
  const connection = connect({ url, ...options })
  const { table: records, write } = createWriter(connection)
  const hits = new LazyTable(connection, `${connection.table}_hits`, hitsTable(connection.retentionDays))

  function select<Row>(table: LazyTable, writeSql: (bind: ReturnType<typeof binderInto>) => string): Promise<Row[]> {
    const parameters = { table: table.name }
    const sql = writeSql(binderInto(parameters))
    return table.use(timed, () => connection.run<Row>(sql, parameters, timed))
  }

  return {
    write: batch => write(batch.map(event => ({ event })), timed).catch((error) => {
      // The caller knows the batch only as a whole, and may send all of it again.
      throw error instanceof BatchError ? error.failures[0]!.error : error
    }),
    async find({ limit, cursor, ...filter }) {
      const after = cursor === undefined ? undefined : parseCursor(cursor)
      // Not FINAL, which would read the whole range for one page.
      const rows = await select<{ at: number, tie: string, body: string }>(records, bind => `
        SELECT toUnixTimestamp64Milli(time) AS at, event_id AS tie, body FROM ${TABLE}
        WHERE ${whereClause(filter, bind)} ${after ? `AND time <= ${bind.time(after.time)} AND (time < ${bind.time(after.time)} OR event_id < ${bind.text(after.tie)})` : ''}
        ORDER BY time DESC, event_id DESC LIMIT 1 BY event_id LIMIT ${bind.integer(limit + 1)}`)
      return toPage(rows.map(({ at, ...row }) => ({ time: at, ...row })), limit)
    },
    async volume(filter, stepMs) {
      const rows = await select<Omit<VolumeCount, 'time'> & { step: number }>(records, bind => `
        SELECT intDiv(toUnixTimestamp64Milli(time), ${bind.integer(stepMs)}) AS step, level, count() AS count FROM ${TABLE} FINAL
        WHERE ${whereClause(filter, bind)} GROUP BY step, level ORDER BY step`)
      return rows.map(({ step, ...row }) => ({ time: step * stepMs, ...row }))
    },
    routes: range => select(records, bind => routesQuery(`${TABLE} FINAL`, range, bind)),
    async saveHits(processId, totals) {
      const rows = totals.map(({ lastSeenAt, ...hit }) => toJson({ ...hit, process_id: processId, total: hit.client + hit.server, last_seen_at: new Date(lastSeenAt) }))
      await hits.use(timed, () => connection.request(connection.insertUrl(hits.name), rows.join('\n'), timed))
    },
    readHits: (exceptProcessId = '') => select(hits, bind => `
      SELECT name, sum(client) AS client, sum(server) AS server, toUnixTimestamp64Milli(max(last_seen_at)) AS lastSeenAt FROM ${TABLE} FINAL
      WHERE process_id != ${bind.text(exceptProcessId)} GROUP BY name`),
    async describe() {
      const [summary] = await select<{ bytes: number | null, oldestAt: number }>(records, () => `
        SELECT (SELECT total_bytes FROM system.tables WHERE database = currentDatabase() AND name = {table:String}) AS bytes, toUnixTimestamp64Milli(min(time)) AS oldestAt FROM ${TABLE}`)
      return { driver: 'clickhouse', location: connection.location, bytes: summary?.bytes ?? undefined, oldestAt: summary?.oldestAt || undefined }
    },
    close: async () => {},
  }
}
