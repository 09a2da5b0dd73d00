import { flag, recordOf, text } from '../../core/options/rules'
import { isAtLeast } from '../../core/records/levels'
import type { DrainContext, LogbookRecord } from '../../core/records/record'
import type { Drain } from '../drain'
import { defineHttpDrain, type HttpOptions, secret } from '../http/http-drain'
import type { HttpReply } from '../http/post'
import { type HttpTarget, jsonArray } from '../http/send'
import { misconfigured, parseUrl, required, setting } from '../http/settings'
import { toJson } from '../json'
import { sentryIdOf, toSentryEvent, toSentryLog } from '../mapping/sentry-items'
import { DeliveryError, parseRetryAfter } from '../pipeline/delivery-error'

/** What `createSentryDrain` takes. */
export interface SentryDrainOptions extends HttpOptions {
  /** @default NUXT_SENTRY_DSN */
  dsn?: string
  /** @default NUXT_SENTRY_ENVIRONMENT, else the record's `environment` */
  environment?: string
  /** @default NUXT_SENTRY_RELEASE, else the record's `version` */
  release?: string
  tags?: Record<string, string>
  /** With `false`, errors are sent as logs and open no issues. @default true */
  issues?: boolean
}

type Category = 'log_item' | 'error'

const DEFAULT_LIMIT_MS = 60_000
const MAX_ITEM_BYTES = 1_000_000

function parseDsn(dsn: string): Pick<HttpTarget, 'url' | 'headers' | 'secret'> {
  const { origin, username, pathname } = parseUrl(dsn, 'dsn')
  const [, prefix, project] = /^(.*)\/([^/]+)\/?$/.exec(pathname) ?? []
  if (!username || !project) throw misconfigured('NUXT_SENTRY_DSN or `dsn` must look like https://publicKey@host/projectId.')
  return {
    url: `${origin}${prefix}/api/${project}/envelope/`,
    secret: username,
    headers: { 'content-type': 'application/x-sentry-envelope', 'x-sentry-auth': `Sentry sentry_version=7, sentry_client=nuxt-logbook/1, sentry_key=${username}` },
  }
}

/** For how long a reply closes one category. Sentry may say so with any status. */
function limitOf({ status, headers }: HttpReply, category: Category): number {
  const limits = headers.get('x-sentry-rate-limits')
  if (!limits) return status === 429 ? parseRetryAfter(headers.get('retry-after')) ?? DEFAULT_LIMIT_MS : 0
  return Math.max(...limits.replaceAll(' ', '').split(',').map((limit) => {
    const [seconds, categories] = limit.split(':')
    return !categories || categories.split(';').includes(category) ? Number(seconds) * 1000 || 0 : 0
  }))
}

function isIssue({ kind, level, error }: LogbookRecord): boolean {
  return typeof error?.message === 'string' && (kind === 'error' || isAtLeast(level, 'error'))
}

function connect(options: SentryDrainOptions): (context: DrainContext) => HttpTarget {
  const address = parseDsn(required({ dsn: [options.dsn, 'SENTRY_DSN'] }).dsn)
  const labels = { environment: setting(options.environment, 'SENTRY_ENVIRONMENT'), release: setting(options.release, 'SENTRY_RELEASE'), tags: options.tags }
  const closedUntil: Record<Category, number> = { log_item: 0, error: 0 }

  function targetFor(category: Category, format: Pick<HttpTarget, 'limits' | 'encode'> & { envelope: NonNullable<HttpTarget['body']> }): HttpTarget {
    return {
      ...address,
      ...format,
      // Sentry's rule for clients: only a network error is tried again.
      retryOn: [],
      body(entries) {
        if (Date.now() < closedUntil[category]) throw new DeliveryError(`Sentry takes no ${category} items until ${new Date(closedUntil[category]).toISOString()}.`, { reason: 'rate_limited', retryable: false })
        return format.envelope(entries)
      },
      judge(reply) {
        for (const each of ['log_item', 'error'] as const) closedUntil[each] = Math.max(closedUntil[each], Date.now() + limitOf(reply, each))
        return limitOf(reply, category) > 0 ? { reason: 'rate_limited', detail: `the project is over its limit of ${category} items.` } : undefined
      },
    }
  }

  const logs = targetFor('log_item', {
    limits: { records: 100, bytes: MAX_ITEM_BYTES },
    encode: ({ event }) => toJson(toSentryLog(event, labels)),
    envelope: entries => `${toJson({ sent_at: new Date() })}\n${toJson({ type: 'log', item_count: entries.length, content_type: 'application/vnd.sentry.items.log+json' })}\n{"items":${jsonArray(entries)}}`,
  })
  const issues = targetFor('error', {
    limits: { records: 1, bytes: MAX_ITEM_BYTES },
    encode: context => toJson(toSentryEvent(context, labels)),
    envelope: ([entry]) => `${toJson({ event_id: sentryIdOf(entry!.context.event), sent_at: new Date() })}\n{"type":"event"}\n${entry!.text}`,
  })
  return ({ event }) => options.issues !== false && isIssue(event) ? issues : logs
}

/** Sends errors to Sentry as issues, with their stack frames and causes, and all other records as logs. */
export function createSentryDrain(options: SentryDrainOptions = {}): Drain {
  return defineHttpDrain({
    name: 'sentry',
    factory: 'createSentryDrain',
    options,
    rules: { dsn: secret, environment: text, release: text, tags: recordOf(text), issues: flag },
    connect: () => connect(options),
  })
}
