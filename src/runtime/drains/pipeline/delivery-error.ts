import { messageOf } from '../../core/records/notices'

/** Why records did not arrive. These are the keys of `stats().droppedBy`. */
export type DropReason
  = | 'rejected' | 'too_large' | 'unauthorized' | 'not_configured' | 'rate_limited' | 'unavailable' | 'timeout' | 'failed'
    | 'buffer_full' | 'queue_full' | 'poison' | 'damaged' | 'shutdown'

/** What a {@link DeliveryError} says beside its message. */
export interface DeliveryErrorDetails {
  reason: DropReason
  /** Whether the same records may be sent again. @default true for `rate_limited`, `unavailable`, `timeout` and `failed` */
  retryable?: boolean
  /** How long the service asked to be left alone. */
  retryAfterMs?: number
  status?: number
  /** Where a service took part of a batch without saying which: how many records it did not take. */
  lost?: number
  cause?: unknown
}

/** Some records of a batch, and why they did not arrive. */
export interface Failure<Item> {
  items: Item[]
  error: DeliveryError
}

const PASSING: DropReason[] = ['rate_limited', 'unavailable', 'timeout', 'failed']
const MAX_MESSAGE_LENGTH = 500
const LONGEST_PAUSE_MS = 3_600_000

/** A failure to deliver. A drain may throw one to tell its pipeline what to do next. */
export class DeliveryError extends Error {
  override name = 'DeliveryError'
  readonly reason: DropReason
  readonly retryable: boolean
  readonly retryAfterMs?: number
  readonly status?: number
  readonly lost?: number

  constructor(message: string, { reason, retryable = PASSING.includes(reason), retryAfterMs, status, lost, cause }: DeliveryErrorDetails) {
    super(message.slice(0, MAX_MESSAGE_LENGTH), cause === undefined ? undefined : { cause })
    this.reason = reason
    // Sending it again would repeat the part that arrived.
    this.retryable = retryable && lost === undefined
    this.retryAfterMs = retryAfterMs! > 0 ? Math.min(retryAfterMs!, LONGEST_PAUSE_MS) : undefined
    this.status = status
    this.lost = lost
  }
}

/** Thrown for a batch that took several requests. The records that it does not name have arrived. */
export class BatchError<Item> extends DeliveryError {
  constructor(readonly failures: Failure<Item>[]) {
    super(failures[0]!.error.message, failures[0]!.error)
  }
}

export function reasonOfStatus(status: number): DropReason {
  if (status === 413) return 'too_large'
  if (status === 408) return 'timeout'
  if (status === 429) return 'rate_limited'
  if (status >= 401 && status <= 403) return 'unauthorized'
  if (status === 404 || status === 405 || status < 400) return 'not_configured'
  if (status >= 502 && status <= 504) return 'unavailable'
  return status >= 500 ? 'failed' : 'rejected'
}

/** Reads a `Retry-After` header, which holds seconds or a date. */
export function parseRetryAfter(header: string | null | undefined): number | undefined {
  if (!header) return undefined
  return (Number.isNaN(Number(header)) ? Date.parse(header) - Date.now() : Number(header) * 1000) || undefined
}

/** Judges anything thrown. The errors of HTTP clients such as `$fetch` are judged by their status. */
export function toDeliveryError(thrown: unknown): DeliveryError {
  if (thrown instanceof DeliveryError) return thrown
  const { statusCode, response, status = statusCode ?? response?.status, cause, code = cause?.code } = Object(thrown)
  if (!(status >= 400 && status < 600)) return new DeliveryError(messageOf(thrown), { reason: /^(?:ECONN|ENOTFOUND|EAI_|ETIMEDOUT|UND_ERR)/.test(String(code)) ? 'unavailable' : 'failed', cause: thrown })
  return new DeliveryError(messageOf(thrown), { reason: reasonOfStatus(status), status, retryAfterMs: parseRetryAfter(response?.headers?.get?.('retry-after')), cause: thrown })
}

export function failuresOf<Item>(thrown: unknown, items: Item[]): Failure<Item>[] {
  return thrown instanceof BatchError ? thrown.failures : [{ items, error: toDeliveryError(thrown) }]
}
