import { CLICKHOUSE_DEFAULTS, type ClickHouseTableOptions } from '../../core/options/store-options'
import { MEBIBYTE } from '../../core/values/units'
import type { Timed } from '../drain'
import type { HttpOptions } from '../http/http-drain'
import { basicAuth, type HttpReply, post } from '../http/post'
import { checkReply, type HttpTarget, type Verdict } from '../http/send'
import { parseUrl } from '../http/settings'
import { DeliveryError, type DropReason } from '../pipeline/delivery-error'

/** The values of a statement's `{name:Type}` placeholders. */
export type QueryParameters = Record<string, string | number>

export interface Connection {
  table: string
  retentionDays: number
  /** Host and table, with no credential. */
  location: string
  /** Where rows go for `INSERT … FORMAT JSONEachRow`. */
  insertUrl: (table: string, settings?: Record<string, string>) => string
  /** What every request shares. */
  target: Pick<HttpTarget, 'headers' | 'judge'>
  /** Posts a body, and resolves with the rows of the answer. */
  request: <Row>(url: string, body: string, timed: Timed) => Promise<Row[]>
  run: <Row>(sql: string, parameters: QueryParameters, timed: Timed) => Promise<Row[]>
}

const MAX_RESULT_BYTES = 64 * MEBIBYTE
const ESCAPES: Record<string, string> = { '\t': 't', '\n': 'n', '\r': 'r', '\0': '0' }

/** A 500 may be a passing overload or a lasting fault, and only ClickHouse's own code tells which. */
const REASONS: Record<string, DropReason> = {
  16: 'not_configured', 164: 'unauthorized', 497: 'unauthorized', 516: 'unauthorized',
  202: 'rate_limited', 241: 'unavailable', 242: 'unavailable', 252: 'rate_limited', 319: 'unavailable',
}

/** An error that comes after the headers stands in the body of a 200. No row of JSON starts as it does. */
function judge({ status, headers, text }: HttpReply): Verdict | undefined {
  const [detail, codeInBody] = /^(?:\{"exception": ?")?Code: (\d+)\..*/m.exec(text) ?? []
  const code = headers.get('x-clickhouse-exception-code') ?? codeInBody
  if (code) return { detail, ...(REASONS[code] || status < 300) && { reason: REASONS[code] ?? 'failed' } }
  return status < 300 && text.trim() && !text.startsWith('{') ? { reason: 'not_configured', detail: 'This is not how ClickHouse answers. Check the URL.' } : undefined
}

export function connect(options: ClickHouseTableOptions & { url: string }, http: HttpOptions = {}): Connection {
  const { username, password, database } = options
  const base = parseUrl(options.url, 'url')
  const table = options.table || CLICKHOUSE_DEFAULTS.table
  const headers = { 'content-type': 'text/plain; charset=utf-8', ...(username || password) && { authorization: basicAuth(username || 'default', password ?? '') }, ...http.headers }
  const target: Connection['target'] = { headers, judge }

  function urlWith(settings: Record<string, string>, parameters: QueryParameters): string {
    const url = new URL(base)
    for (const [name, value] of Object.entries({ ...database && { database }, ...settings })) url.searchParams.set(name, value)
    // The server reads a parameter as escaped text, after it has undone the URL's encoding.
    for (const [name, value] of Object.entries(parameters)) url.searchParams.set(`param_${name}`, String(value).replace(/[\\'\t\n\r\0]/g, character => `\\${ESCAPES[character] ?? character}`))
    return url.href
  }

  async function request<Row>(url: string, body: string, timed: Timed): Promise<Row[]> {
    const reply = await timed(signal => post({ url, headers, body, fetch: http.fetch, signal, maxReplyBytes: MAX_RESULT_BYTES }), http.timeout)
    checkReply(target as HttpTarget, reply, [], base.host)
    if (reply.text && !reply.text.endsWith('\n')) throw new DeliveryError(`The answer of ${base.host} was cut short. Ask for fewer records.`, { reason: 'failed' })
    return reply.text.split('\n').filter(Boolean).map(line => JSON.parse(line))
  }

  return {
    table,
    retentionDays: options.retention?.days ?? CLICKHOUSE_DEFAULTS.retention.days,
    location: `${base.host}/${database ? `${database}.` : ''}${table}`,
    target,
    request,
    insertUrl: (into, settings) => urlWith({
      query: 'INSERT INTO {table:Identifier} FORMAT JSONEachRow',
      date_time_input_format: 'best_effort',
      // The server merges the small inserts of many instances, and answers once they are stored.
      async_insert: '1',
      wait_for_async_insert: '1',
      ...settings,
    }, { table: into }),
    run: (sql, parameters, timed) => request(urlWith({ default_format: 'JSONEachRow', output_format_json_quote_64bit_integers: '0', wait_end_of_query: '1' }, parameters), sql, timed),
  }
}
