import { columnConditions, searchTerms } from './conditions'
import { MAX_ROUTES, type RecordFilter, type TimeRange } from './store'

/** What differs between the SQL engines. Each function binds its value as a parameter and returns SQL that refers to it. */
export interface Binder {
  text: (value: string) => string
  time: (milliseconds: number) => string
  /** A condition: the record's JSON holds `term`. */
  contains: (term: string) => string
}

export function whereClause(filter: RecordFilter, bind: Binder): string {
  return [
    ...filter.since === undefined ? [] : [`time >= ${bind.time(filter.since)}`],
    ...filter.until === undefined ? [] : [`time < ${bind.time(filter.until)}`],
    // The second test lets SQLite use its indexes, which leave out empty values.
    ...columnConditions(filter).map(([column, values]) => `${column} IN (${values.map(bind.text).join(', ')}) AND ${column} != ''`),
    ...searchTerms(filter).map(bind.contains),
  ].join(' AND ') || 'true'
}

/** A percentile is the least duration at which the running weight reaches that share of the route's. */
export function routesQuery(table: string, range: TimeRange, bind: Binder): string {
  // Sums of fractions differ in their last digits with the order of adding.
  const percentile = (share: number): string => `min(CASE WHEN running >= total * ${share} * (1 - 1e-9) THEN duration_ms END)`
  return `
    SELECT method, route, sum(requests) AS count, sum(refused) AS clientErrors, sum(failed) AS errors, ${percentile(0.5)} AS p50, ${percentile(0.95)} AS p95
    FROM (
      SELECT *,
        sum(requests) OVER (PARTITION BY method, route ORDER BY duration_ms) AS running,
        sum(requests) OVER (PARTITION BY method, route) AS total
      FROM (
        SELECT method, route, duration_ms, sum(weight) AS requests, sum(weight * (status BETWEEN 400 AND 499)) AS refused, sum(weight * (status >= 500)) AS failed
        FROM ${table}
        WHERE kind = 'request' AND ${whereClause({ since: range.since, until: range.until }, bind)}
        GROUP BY method, route, duration_ms
      )
    )
    GROUP BY method, route
    ORDER BY count DESC, route, method
    LIMIT ${MAX_ROUTES}`
}
