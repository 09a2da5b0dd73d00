import { text } from '../../core/options/rules'
import { MEBIBYTE } from '../../core/values/units'
import type { Drain } from '../drain'
import { defineHttpDrain, type HttpOptions, secret } from '../http/http-drain'
import type { HttpReply } from '../http/post'
import { type HttpTarget, parseReply, type Verdict } from '../http/send'
import { misconfigured, parseUrl, required, setting, withPath } from '../http/settings'
import { toJson } from '../json'

/** What `createAxiomDrain` takes. */
export interface AxiomDrainOptions extends HttpOptions {
  /** @default NUXT_AXIOM_DATASET */
  dataset?: string
  /** @default NUXT_AXIOM_TOKEN */
  token?: string
  /** Another name for `token`. */
  apiKey?: string
  /** Needed with a personal token. @default NUXT_AXIOM_ORG_ID */
  orgId?: string
  /** The edge in which the dataset lives, such as `eu-central-1.aws.edge.axiom.co`. @default NUXT_AXIOM_EDGE_URL */
  edgeUrl?: string
  /** The API's base URL, used where there is no `edgeUrl`. @default NUXT_AXIOM_URL, else 'https://api.axiom.co' */
  endpoint?: string
  /** Another name for `endpoint`. */
  baseUrl?: string
}

const ALLOWANCE_SPENT = 430

function judge(reply: HttpReply): Verdict | undefined {
  if (reply.status === ALLOWANCE_SPENT) return { reason: 'rate_limited', retryable: false }
  // A time, not a delay.
  const resetAt = Number(reply.headers.get('x-ratelimit-reset')) * 1000
  if (reply.status === 429 && resetAt > Date.now()) return { retryAfterMs: resetAt - Date.now() }
  const { failed = 0, failures } = parseReply<{ failed: number, failures: { error?: string }[] | null }>(reply)
  if (reply.status === 200 && failed > 0) return { reason: 'rejected', lost: failed, detail: `${failed} failed. ${failures?.[0]?.error ?? ''}` }
}

function connect(options: AxiomDrainOptions): HttpTarget {
  const { dataset, token } = required({ dataset: [options.dataset, 'AXIOM_DATASET'], token: [options.token ?? options.apiKey, 'AXIOM_TOKEN', 'AXIOM_API_KEY'] })
  const orgId = setting(options.orgId, 'AXIOM_ORG_ID')
  const base = options.endpoint ?? options.baseUrl
  const edge = base ? options.edgeUrl : setting(options.edgeUrl, 'AXIOM_EDGE_URL')
  if (token.startsWith('xapt-') && (edge || !orgId)) throw misconfigured('A personal Axiom token needs NUXT_AXIOM_ORG_ID and does not work on an edge. Use an API token.')
  const name = encodeURIComponent(dataset)
  const edgeUrl = edge ? parseUrl(edge, 'edgeUrl') : undefined
  if (edgeUrl?.pathname === '/') edgeUrl.pathname = `/v1/ingest/${name}`
  return {
    url: edgeUrl?.href ?? withPath(setting(base, 'AXIOM_URL') ?? 'api.axiom.co', `/v1/datasets/${name}/ingest`, 'endpoint'),
    headers: { authorization: `Bearer ${token}`, ...orgId && { 'x-axiom-org-id': orgId } },
    limits: { records: 10_000, bytes: 4 * MEBIBYTE },
    retryOn: [429, 500, 502, 503, 504],
    encode: ({ event }) => toJson({ ...event, _time: event.timestamp, _user_time: event._time }),
    judge,
  }
}

/** Sends records to an Axiom dataset. */
export function createAxiomDrain(options: AxiomDrainOptions = {}): Drain {
  return defineHttpDrain({
    name: 'axiom',
    factory: 'createAxiomDrain',
    options,
    rules: { dataset: text, token: secret, apiKey: secret, orgId: text, edgeUrl: text, endpoint: text, baseUrl: text },
    connect: () => connect(options),
  })
}
