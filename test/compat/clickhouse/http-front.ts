import { once } from 'node:events'
import { createServer, type IncomingMessage } from 'node:http'
import { createRequire } from 'node:module'
import type { AddressInfo } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { gunzipSync } from 'node:zlib'

const NOT_SETTINGS = /^(?:query|database|default_format|wait_end_of_query|param_.*)$/
/** As the server maps its error codes. Any other is a 500. */
const STATUSES: Record<string, number> = { 26: 400, 27: 400, 62: 400, 117: 400, 60: 404, 81: 404, 115: 404, 516: 403 }

export const CREDENTIALS = { username: 'logbook', password: 'pässword:1' }

/** What the next INSERT meets in place of its usual answer. With `stored`, the rows went in first. */
export interface Fault {
  stored?: boolean
  status?: number
  body?: string
}

/** ClickHouse's HTTP interface over the real engine. It reads no SQL: statements, settings and raw parameters go to the engine as they come. */
export async function startClickHouse() {
  const require = createRequire(import.meta.url)
  const session = new (require('chdb').Session)()
  // The public API escapes parameters itself, which would hide a fault in our escaping.
  const native = require('./node_modules/chdb/dist/loader.js').loadNative()
  const faults: Fault[] = []
  const statements: string[] = []

  function execute({ searchParams }: URL, body: string): string {
    const entries = [...searchParams]
    const settings = entries.filter(([name]) => !NOT_SETTINGS.test(name))
    const parameters = Object.fromEntries(entries.filter(([name]) => name.startsWith('param_')).map(([name, value]) => [name.slice(6), value]))
    try {
      session.query(`USE ${searchParams.get('database') ?? 'default'}`)
      for (const [name, value] of settings) session.query(`SET ${name} = '${value.replace(/['\\]/g, '\\$&')}'`)
      return native.QueryWithParamsConnection(session.connection, `${searchParams.get('query') ?? ''}\n${body}`, searchParams.get('default_format') ?? 'TabSeparated', parameters)
    }
    finally {
      for (const [name] of settings) session.query(`SET ${name} = DEFAULT`)
    }
  }

  async function answer(request: IncomingMessage): Promise<Fault> {
    const url = new URL(request.url!, 'http://localhost')
    const bytes = await buffer(request)
    const body = String(request.headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes)
    if (request.headers.authorization !== `Basic ${Buffer.from(`${CREDENTIALS.username}:${CREDENTIALS.password}`).toString('base64')}`) throw new Error('Code: 516. DB::Exception: Authentication failed')
    statements.push(url.searchParams.get('query') ?? body)
    const fault = url.searchParams.has('query') ? faults.shift() : undefined
    if (fault?.stored) execute(url, body)
    return fault ?? { status: 200, body: execute(url, body) }
  }

  const server = createServer((request, response) => answer(request).then(
    ({ status, body }) => status ? response.writeHead(status).end(body) : response.destroy(),
    ({ message }) => {
      const code = /Code: (\d+)/.exec(message)?.[1] ?? '0'
      response.writeHead(STATUSES[code] ?? 500, { 'x-clickhouse-exception-code': code }).end(message)
    },
  )).listen(0, '127.0.0.1')
  await once(server, 'listening')

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    faults,
    statements,
    query: (sql: string) => session.query(sql, 'JSONEachRow').split('\n').filter(Boolean).map((line: string) => JSON.parse(line)),
    stop() {
      server.close().closeAllConnections()
      session.cleanup()
    },
  }
}
