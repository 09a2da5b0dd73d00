import { assertValid, callable, count, flag, objectOf, recordOf, type Rule } from '../../core/options/rules'
import type { DrainContext } from '../../core/records/record'
import { defineDrain, type Destination, type Drain, type Timed } from '../drain'
import { groupBy } from '../mapping/group'
import { BatchError, type DeliveryError, type Failure, toDeliveryError } from '../pipeline/delivery-error'
import { duration } from '../pipeline/options'
import { post } from './post'
import { checkReply, type HttpTarget, jsonArray, pack } from './send'

/** What every drain that speaks HTTP takes. */
export interface HttpOptions {
  /** Sent with every request. They win over the drain's own. */
  headers?: Record<string, string>
  /** Compresses each request. @default false */
  gzip?: boolean
  /** For one request, in milliseconds. @default 10000 */
  timeout?: number
  /** Further tries after the first, in the default pipeline. @default 2 */
  retries?: number
  /** In place of the global one, as for a proxy. */
  fetch?: typeof fetch
}

export interface HttpDestination {
  name: string
  /** The name of the function that users call, for messages. */
  factory: string
  options: HttpOptions
  /** The checks of the options that this destination adds. */
  rules: Record<string, Rule>
  /**
   * Reads the settings. It runs at the first send, since on Cloudflare there is no environment before the first request.
   * Where a service has several endpoints, it gives a function that picks one for each record.
   */
  connect: () => HttpTarget | ((context: DrainContext) => HttpTarget)
  prepare?: Destination['prepare']
  pipeline?: Destination['pipeline']
}

/** A string that is never repeated in a message. */
export const secret: Rule = { expects: 'a string', accepts: () => true, inspect: (value, key) => typeof value === 'string' ? [] : [`\`${key}\` must be a string.`] }

/** The checks of {@link HttpOptions}. */
export const httpRules: Record<keyof HttpOptions, Rule> = {
  headers: recordOf(secret),
  gzip: flag,
  timeout: duration,
  retries: { expects: 'a whole number of 0 or more', accepts: value => value === 0 || count.accepts(value) },
  fetch: callable,
}

export function withRetries(pipeline: Destination['pipeline'], { retries }: HttpOptions): Destination['pipeline'] {
  return retries === undefined ? pipeline : { ...pipeline, retry: { maxAttempts: retries + 1 } }
}

/** Sends a batch in as many requests as the target's limits call for. Resolves with what did not arrive. */
export async function sendToTarget(target: HttpTarget, batch: DrainContext[], options: HttpOptions, timed: Timed): Promise<Failure<DrainContext>[]> {
  const failures: Failure<DrainContext>[] = []
  const headers = { ...target.headers, ...options.headers }
  let outage: DeliveryError | undefined
  for (const entries of pack(target, batch, failures)) {
    try {
      if (outage) throw outage
      const url = typeof target.url === 'string' ? target.url : target.url(entries)
      const body = (target.body ?? jsonArray)(entries)
      const reply = await timed(signal => post({ url, headers, body, gzip: options.gzip ?? target.gzip, fetch: options.fetch, signal }), options.timeout ?? target.timeoutMs)
      checkReply({ ...target, headers }, reply, entries, new URL(url).host)
    }
    catch (thrown) {
      const error = toDeliveryError(thrown)
      if (error.retryable) outage = error
      failures.push({ items: entries.map(entry => entry.context), error })
    }
  }
  return failures
}

/** Makes a built-in drain of a service's format. */
export function defineHttpDrain({ name, factory, options, rules, connect, prepare, pipeline }: HttpDestination): Drain {
  assertValid(objectOf({ ...rules, ...httpRules }), options, factory)
  let connected: ReturnType<typeof connect> | undefined

  async function send(batch: DrainContext[], timed: Timed): Promise<void> {
    const pick = connected ??= connect()
    const groups = groupBy(batch, context => typeof pick === 'function' ? pick(context) : pick)
    const failures: Failure<DrainContext>[] = []
    for (const [target, records] of groups) failures.push(...await sendToTarget(target, records, options, timed))
    if (failures.length) throw new BatchError(failures)
  }

  return defineDrain({ name, send, prepare, pipeline: withRetries(pipeline, options) })
}
