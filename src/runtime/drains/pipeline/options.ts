import { callable, count, numberFrom, objectOf, oneOf, type Rule, text } from '../../core/options/rules'
import type { DrainContext } from '../../core/records/record'
import { MEBIBYTE } from '../../core/values/units'
import type { DrainQueue } from './backlog'
import type { DeliveryError } from './delivery-error'

/** How a pipeline batches, retries and bounds its records. */
export interface DrainPipelineOptions<Item = DrainContext> {
  /** For messages and the inspector. @default the queue's name, else the drain's */
  name?: string
  batch?: {
    /** A batch leaves as soon as it has this many records. @default 100 */
    size?: number
    /** The longest that a record waits for its batch to fill. @default 1000 */
    intervalMs?: number
    /** A batch also leaves when its JSON reaches this size. @default 1 MiB */
    maxBytes?: number
  }
  retry?: {
    /** Tries for each batch, the first included. A durable queue goes on for as long as an outage lasts. @default 3 */
    maxAttempts?: number
    /** @default 'exponential' */
    backoff?: 'exponential' | 'linear' | 'fixed'
    /** @default 1000 */
    initialDelayMs?: number
    /** @default 30000 */
    maxDelayMs?: number
    /** Shortens each delay by up to a quarter, so that instances do not retry in step. @default true */
    jitter?: boolean
  }
  /** Records that may wait in memory. Beyond it, the oldest are dropped. @default 10000 */
  maxBufferSize?: number
  /** The same bound, in bytes of JSON. @default 32 MiB */
  maxBufferBytes?: number
  /** Batches in flight at once. With 1, and no failures, they arrive in order. @default 16 */
  concurrency?: number
  /** How long one call of the drain, or one request of a built-in drain, may take. @default 10000 */
  timeoutMs?: number
  /** Keeps records on disk until they have arrived: `sqliteQueue` from `nuxt-logbook/node`. */
  queue?: DrainQueue
  /** Told of every record that is given up, in place of the warning on stderr. */
  onDropped?: (records: Item[], error: DeliveryError) => unknown
}

/** The options with their defaults filled in. */
export interface PipelineLimits {
  batchSize: number
  batchBytes: number
  intervalMs: number
  maxAttempts: number
  maxBufferSize: number
  maxBufferBytes: number
  concurrency: number
  /** The wait after a batch has failed this many times. */
  delayAfter: (failures: number) => number
}

export const DEFAULT_TIMEOUT_MS = 10_000
const LONGEST_TIMER_MS = 2 ** 31 - 1

export const duration: Rule = numberFrom(1, LONGEST_TIMER_MS)
const delay: Rule = numberFrom(0, LONGEST_TIMER_MS)

export const pipelineRule: Rule = objectOf({
  name: text,
  batch: objectOf({ size: count, intervalMs: duration, maxBytes: count }),
  retry: objectOf({ maxAttempts: count, backoff: oneOf('exponential', 'linear', 'fixed'), initialDelayMs: delay, maxDelayMs: delay, jitter: oneOf(true, false) }),
  maxBufferSize: count,
  maxBufferBytes: count,
  concurrency: count,
  timeoutMs: duration,
  queue: { expects: 'the result of sqliteQueue()', accepts: value => typeof (value as DrainQueue | null)?.open === 'function' },
  onDropped: callable,
})

export function limitsOf<Item>({ batch = {}, retry = {}, maxBufferSize = 10_000, maxBufferBytes = 32 * MEBIBYTE, concurrency = 16 }: DrainPipelineOptions<Item>): PipelineLimits {
  const { maxAttempts = 3, backoff = 'exponential', initialDelayMs = 1000, maxDelayMs = 30_000, jitter = true } = retry
  return {
    // A batch that could never fill would overflow the buffer while the drain sat idle.
    batchSize: Math.min(batch.size ?? 100, maxBufferSize),
    batchBytes: Math.min(batch.maxBytes ?? MEBIBYTE, maxBufferBytes / 2),
    intervalMs: batch.intervalMs ?? 1000,
    maxAttempts,
    maxBufferSize,
    maxBufferBytes,
    concurrency,
    delayAfter(failures) {
      const factor = backoff === 'fixed' ? 1 : backoff === 'linear' ? failures : 2 ** Math.min(failures - 1, 31)
      return Math.round(Math.min(initialDelayMs * factor, maxDelayMs) * (jitter ? 1 - Math.random() / 4 : 1))
    },
  }
}
