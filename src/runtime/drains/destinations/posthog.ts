import { callable, either, text } from '../../core/options/rules'
import type { LogbookRecord } from '../../core/records/record'
import { type Fields, isFields } from '../../core/values/fields'
import type { Drain } from '../drain'
import { defineHttpDrain, type HttpOptions, secret } from '../http/http-drain'
import { type HttpTarget, jsonArray, parseReply } from '../http/send'
import { misconfigured, required, setting, withPath } from '../http/settings'
import { toJson } from '../json'
import { timeOf, userIdOf, uuidOf } from '../mapping/record-facts'

/** What `createPostHogDrain` takes. */
export interface PostHogDrainOptions extends HttpOptions {
  /** The project's token, which starts with `phc_`. @default NUXT_POSTHOG_API_KEY */
  apiKey?: string
  /** Another name for `apiKey`. */
  token?: string
  /** @default NUXT_POSTHOG_HOST, else 'https://us.i.posthog.com' */
  host?: string
  /** Another name for `host`. */
  endpoint?: string
  /** Whose event it is. Without an answer the event is anonymous. @default the record's `user.id`, `userId` or `identity` */
  distinctId?: string | ((record: LogbookRecord) => string | undefined)
  /** The event name of records that are not catalog events. @default 'logbook_request', 'logbook_log' and so on */
  eventName?: string
}

const MAX_ID_LENGTH = 200

function toEvent(record: LogbookRecord, { distinctId = userIdOf, eventName }: PostHogDrainOptions): Fields {
  const isCatalogEvent = record.kind === 'event' && Boolean(record.name)
  const payload = isCatalogEvent && isFields(record.payload) ? record.payload : undefined
  const person = String((typeof distinctId === 'string' ? distinctId : distinctId(record)) ?? '').trim()
  // Names such as `$set` are commands to PostHog, and a browser's log may hold any field.
  const fields = Object.entries(record).filter(([key]) => !payload || key !== 'payload').map(([key, value]) => [key.startsWith('$') ? `fields.${key}` : key, value])
  const uuid = uuidOf(record)
  return {
    event: isCatalogEvent ? record.name : eventName || `logbook_${record.kind ?? 'log'}`,
    distinct_id: (person || record.sessionId || record.requestId || uuid).slice(0, MAX_ID_LENGTH),
    uuid,
    timestamp: new Date(timeOf(record)).toISOString(),
    // The sender's address is the server's, not the user's.
    properties: { ...Object.fromEntries(fields), $lib: 'nuxt-logbook', $geoip_disable: true, $pathname: record.path, ...!person && { $process_person_profile: false }, ...payload },
  }
}

function connect(options: PostHogDrainOptions): HttpTarget {
  const { apiKey } = required({ apiKey: [options.apiKey ?? options.token, 'POSTHOG_API_KEY', 'POSTHOG_TOKEN'] })
  if (apiKey.startsWith('phx_')) throw misconfigured('NUXT_POSTHOG_API_KEY or `apiKey` is a personal key. Use the project\'s token, which starts with phc_.')
  return {
    url: withPath(setting(options.host ?? options.endpoint, 'POSTHOG_HOST') ?? 'us.i.posthog.com', '/batch/', 'host'),
    secret: apiKey,
    limits: { records: 10_000, bytes: 19_000_000, recordBytes: 1_000_000 },
    encode: ({ event }) => toJson(toEvent(event, options)),
    body: entries => `{"api_key":${toJson(apiKey)},"batch":${jsonArray(entries)}}`,
    judge(reply) {
      const limited = parseReply<{ quota_limited: unknown }>(reply).quota_limited
      return Array.isArray(limited) && limited.includes('events') ? { reason: 'rate_limited', retryable: false } : undefined
    },
  }
}

/** Sends records to PostHog as events. A catalog event keeps its name, and its payload becomes the properties. */
export function createPostHogDrain(options: PostHogDrainOptions = {}): Drain {
  return defineHttpDrain({
    name: 'posthog',
    factory: 'createPostHogDrain',
    options,
    rules: { apiKey: secret, token: secret, host: text, endpoint: text, distinctId: either(text, callable), eventName: text },
    connect: () => connect(options),
  })
}
