import { messageOf } from '../../runtime/core/records/notices'
import { isFields } from '../../runtime/core/values/fields'
import { MEBIBYTE } from '../../runtime/core/values/units'
import { entriesIn, type Hit, hitsIn } from '../../runtime/node/log-files/entries'

const ROUTE = '/_logbook/api/coverage'
const TIMEOUT_MS = 30_000
const MAX_BYTES = 16 * MEBIBYTE

function coverageUrl(given: string): URL {
  const text = /^[a-z]+:\/\//i.test(given) ? given : `${/^(?:localhost|127\.|\[::1\])/.test(given) ? 'http' : 'https'}://${given}`
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (!url || !/^https?:$/.test(url.protocol)) throw new Error('--url should be the address of the app, such as http://localhost:3000.')
  if (url.username || url.password) throw new Error('--url should hold no user name or password. Pass the inspector\'s token with --token.')
  url.pathname = url.pathname.replace(/(?:\/_logbook(?:\/.*)?|\/)?$/, ROUTE)
  return url
}

function explainStatus(status: number, hasToken: boolean): string {
  if (status === 401) return hasToken ? 'It does not accept the token.' : 'Pass the inspector\'s token with --token or NUXT_LOGBOOK_INSPECTOR_TOKEN.'
  return status === 404 ? 'In production the route exists only with the `inspector` option. The URL has to include `app.baseURL`.' : 'Check that this is the app\'s address.'
}

async function readJson({ body }: Response): Promise<unknown> {
  const chunks: Uint8Array[] = []
  let bytes = 0
  for await (const chunk of (body ?? []) as unknown as AsyncIterable<Uint8Array>) {
    if ((bytes += chunk.length) > MAX_BYTES) return undefined
    chunks.push(chunk)
  }
  return JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)))
}

/** Asks a running app what has fired, and which events it declares. */
export async function fetchCoverage(given: string, token: string | undefined): Promise<{ hits: Hit[], names: string[] }> {
  const url = coverageUrl(given)
  const shown = url.origin + url.pathname
  if (token && /[^\x20-\x7E]/.test(token)) throw new Error('The token holds a character that a header cannot carry.')
  const response = await fetch(url, { headers: token ? { authorization: `Bearer ${token}` } : {}, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch((error: Error) => {
    throw new Error(`${shown} could not be reached (${messageOf(error.cause ?? error) || 'no connection'}). Is the app running?`)
  })
  if (!response.ok) throw new Error(`${shown} answered ${response.status}. ${explainStatus(response.status, Boolean(token))}`)
  const report = await readJson(response).catch(() => undefined)
  const [entry] = entriesIn(report)
  if (!entry || !isFields(report) || !Array.isArray(report.missed)) throw new Error(`${shown} did not answer with a coverage report. Does the app use nuxt-logbook, with its inspector on?`)
  const hits = hitsIn(entry)
  return { hits, names: [...new Set([...hits.map(hit => hit.name), ...report.missed.map(String)])] }
}
