import { text } from '../../core/options/rules'
import type { LogbookRecord } from '../../core/records/record'
import type { Fields } from '../../core/values/fields'
import type { Drain } from '../drain'
import { defineHttpDrain, type HttpOptions, secret } from '../http/http-drain'
import { parseUrl, required, setting } from '../http/settings'
import { toJson } from '../json'
import { summaryOf } from '../mapping/record-facts'

/** What `createBetterStackDrain` takes. */
export interface BetterStackDrainOptions extends HttpOptions {
  /** The source's token. @default NUXT_BETTER_STACK_SOURCE_TOKEN */
  token?: string
  /** Another name for `token`. */
  sourceToken?: string
  /** Another name for `token`. */
  apiKey?: string
  /** The source's ingesting host. @default NUXT_BETTER_STACK_ENDPOINT, else 'https://in.logs.betterstack.com' */
  endpoint?: string
}

function toLog(record: LogbookRecord): Fields {
  const message = summaryOf(record)
  return { ...record, 'dt': record.timestamp, message, 'fields.dt': record.dt, 'fields.message': record.message === message ? undefined : record.message }
}

/** Sends records to a Better Stack source. */
export function createBetterStackDrain(options: BetterStackDrainOptions = {}): Drain {
  return defineHttpDrain({
    name: 'better-stack',
    factory: 'createBetterStackDrain',
    options,
    rules: { token: secret, sourceToken: secret, apiKey: secret, endpoint: text },
    connect() {
      const { token } = required({ token: [options.token ?? options.sourceToken ?? options.apiKey, 'BETTER_STACK_SOURCE_TOKEN', 'BETTER_STACK_TOKEN', 'BETTER_STACK_API_KEY'] })
      return {
        url: parseUrl(setting(options.endpoint, 'BETTER_STACK_ENDPOINT') ?? 'in.logs.betterstack.com', 'endpoint').href,
        headers: { authorization: `Bearer ${token}` },
        limits: { records: 1000, bytes: 10_000_000 },
        encode: ({ event }) => toJson(toLog(event)),
      }
    },
  })
}
