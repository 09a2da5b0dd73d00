import { flag, recordOf, type Rule, text } from '../../core/options/rules'
import type { LogbookRecord } from '../../core/records/record'
import { byteLength } from '../../core/values/limits'
import { MEBIBYTE } from '../../core/values/units'
import type { Drain } from '../drain'
import { defineHttpDrain, type HttpOptions, secret } from '../http/http-drain'
import { basicAuth } from '../http/post'
import { type HttpTarget, jsonArray } from '../http/send'
import { required, setting, withPath } from '../http/settings'
import { toJson } from '../json'
import { groupBy } from '../mapping/group'
import { nanosecondsOf } from '../mapping/record-facts'
import { DeliveryError } from '../pipeline/delivery-error'

/** What `createLokiDrain` takes. */
export interface LokiDrainOptions extends HttpOptions {
  /** The base URL, to which `/loki/api/v1/push` is added. @default NUXT_LOKI_ENDPOINT */
  endpoint?: string
  /** A bearer token, or with `user` the password. @default NUXT_LOKI_TOKEN */
  token?: string
  /** Another name for `token`. */
  apiKey?: string
  /** Grafana Cloud's Loki user. @default NUXT_LOKI_USER */
  user?: string
  /** Sent as `X-Scope-OrgID`. @default NUXT_LOKI_TENANT_ID */
  tenantId?: string
  /** Up to 11 fixed labels, beside `service_name`, `environment`, `level` and `kind`. */
  labels?: Record<string, string>
  /** Sends the trace and request ids as structured metadata, which needs Loki 3. @default true */
  structuredMetadata?: boolean
}

const MAX_LINE_BYTES = 262_144
const MAX_OWN_LABELS = 11
const MAX_LABEL_LENGTH = 512
const INGESTION_BLOCKED = 260

const labelsRule: Rule = {
  expects: `an object of up to ${MAX_OWN_LABELS} labels, named with letters, digits and _`,
  accepts: value => recordOf(text).accepts(value) && Object.keys(value as object).every((name, index) => index < MAX_OWN_LABELS && /^(?!__|\d)\w{1,1024}$/.test(name)),
  inspect: (value, key) => recordOf(text).inspect!(value, key),
}

function streamOf({ service, environment, level, kind }: LogbookRecord, labels: LokiDrainOptions['labels']): string {
  const all = Object.entries({ service_name: service || 'unknown_service', environment, level, kind, ...labels })
  return toJson(Object.fromEntries(all.filter(([, value]) => value).map(([name, value]) => [name, String(value).slice(0, MAX_LABEL_LENGTH)])))
}

function connect(options: LokiDrainOptions): HttpTarget {
  const { endpoint } = required({ endpoint: [options.endpoint, 'LOKI_ENDPOINT', 'LOKI_URL'] })
  const token = setting(options.token ?? options.apiKey, 'LOKI_TOKEN', 'LOKI_API_KEY')
  const user = setting(options.user, 'LOKI_USER')
  if (user) required({ token: [token, 'LOKI_TOKEN'] })
  const tenantId = setting(options.tenantId, 'LOKI_TENANT_ID')
  return {
    url: withPath(endpoint, '/loki/api/v1/push', 'endpoint'),
    headers: { ...token && { authorization: user ? basicAuth(user, token) : `Bearer ${token}` }, ...tenantId && { 'x-scope-orgid': tenantId } },
    secret: token,
    limits: { records: 5000, bytes: MEBIBYTE },
    encode({ event }) {
      const line = toJson(event)
      if (byteLength(line) > MAX_LINE_BYTES) throw new DeliveryError(`A record is over Loki's limit of ${MAX_LINE_BYTES} bytes a line.`, { reason: 'too_large' })
      const ids = Object.entries({ trace_id: event.traceId, span_id: event.spanId, request_id: event.requestId }).filter(([, id]) => typeof id === 'string')
      return toJson([nanosecondsOf(event), line, ...ids.length && options.structuredMetadata !== false ? [Object.fromEntries(ids)] : []])
    },
    body(entries) {
      const streams = groupBy(entries, ({ context }) => streamOf(context.event, options.labels))
      return `{"streams":[${[...streams].map(([stream, values]) => `{"stream":${stream},"values":${jsonArray(values)}}`).join(',')}]}`
    },
    judge: ({ status }) => status === INGESTION_BLOCKED ? { reason: 'rate_limited', retryable: false, detail: 'ingestion is blocked for this tenant.' } : undefined,
  }
}

/** Pushes records to Grafana Loki, each as one line of JSON. */
export function createLokiDrain(options: LokiDrainOptions = {}): Drain {
  return defineHttpDrain({
    name: 'loki',
    factory: 'createLokiDrain',
    options,
    rules: { endpoint: text, token: secret, apiKey: secret, user: text, tenantId: text, labels: labelsRule, structuredMetadata: flag },
    connect: () => connect(options),
  })
}
