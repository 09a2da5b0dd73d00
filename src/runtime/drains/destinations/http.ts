import { oneOf, text } from '../../core/options/rules'
import { MEBIBYTE } from '../../core/values/units'
import type { Drain } from '../drain'
import { defineHttpDrain, type HttpOptions, secret } from '../http/http-drain'
import { jsonLines } from '../http/send'
import { parseUrl, required, setting } from '../http/settings'
import { toJson } from '../json'

/** What `createHttpDrain` takes. */
export interface HttpDrainOptions extends HttpOptions {
  /** Where batches are posted. @default NUXT_HTTP_DRAIN_ENDPOINT */
  endpoint?: string
  /** Another name for `endpoint`. */
  url?: string
  /** Sent as a bearer token. @default NUXT_HTTP_DRAIN_TOKEN */
  token?: string
  /** A JSON array of records, or one record on each line. @default 'json' */
  format?: 'json' | 'ndjson'
  /** For messages and the inspector. @default 'http' */
  name?: string
}

/** Posts batches of records to any URL. */
export function createHttpDrain(options: HttpDrainOptions = {}): Drain {
  return defineHttpDrain({
    name: options.name ?? 'http',
    factory: 'createHttpDrain',
    options,
    rules: { endpoint: text, url: text, token: secret, format: oneOf('json', 'ndjson'), name: text },
    connect() {
      const { endpoint } = required({ endpoint: [options.endpoint ?? options.url, 'HTTP_DRAIN_ENDPOINT'] })
      const token = setting(options.token, 'HTTP_DRAIN_TOKEN')
      const isNdjson = options.format === 'ndjson'
      return {
        url: parseUrl(endpoint, 'endpoint').href,
        headers: { ...token && { authorization: `Bearer ${token}` }, ...isNdjson && { 'content-type': 'application/x-ndjson' } },
        limits: { records: 10_000, bytes: 4 * MEBIBYTE },
        encode: ({ event }) => toJson(event),
        body: isNdjson ? jsonLines : undefined,
      }
    },
  })
}
