import type { DrainContext } from '../../core/records/record'
import { REDACTED } from '../../core/redaction/secret-keys'
import { maskSecretsInText } from '../../core/redaction/secret-text'
import { byteLength } from '../../core/values/limits'
import { DeliveryError, type DeliveryErrorDetails, type Failure, parseRetryAfter, reasonOfStatus, toDeliveryError } from '../pipeline/delivery-error'
import type { HttpReply } from './post'

/** One record in a service's format. */
export interface Encoded {
  context: DrainContext
  text: string
}

/** How a reply departs from what its status would usually mean. */
export type Verdict = Partial<DeliveryErrorDetails> & { detail?: string }

/** One service's address, format, limits and errors. */
export interface HttpTarget {
  url: string | ((entries: Encoded[]) => string)
  headers?: Record<string, string>
  /** A credential that is not a header's whole value, to be kept out of messages. */
  secret?: string
  gzip?: boolean
  timeoutMs?: number
  /** For one request, counting the encoded records alone: leave room in `bytes` for what `body` adds. */
  limits: { records: number, bytes: number, recordBytes?: number }
  /** It may throw a `DeliveryError` to refuse the record. */
  encode: (context: DrainContext) => string
  /** @default a JSON array */
  body?: (entries: Encoded[]) => string
  /** The statuses after which the service allows another try. @default 408, 429 and 5xx */
  retryOn?: number[]
  /** Sees every reply. A verdict with a `reason` makes a failure even of a 2xx. */
  judge?: (reply: HttpReply, entries: Encoded[]) => Verdict | undefined
}

const MAX_DETAIL_LENGTH = 300
const SHORTEST_SECRET = 8

export function jsonArray(entries: Encoded[]): string {
  return `[${entries.map(entry => entry.text).join(',')}]`
}

export function jsonLines(entries: Encoded[]): string {
  return entries.map(entry => `${entry.text}\n`).join('')
}

/** The reply's JSON object, or an empty one. */
export function parseReply<Shape>({ text }: HttpReply): Partial<Shape> {
  try {
    return Object(JSON.parse(text))
  }
  catch {
    return {}
  }
}

/** Encodes records and packs them into requests within the target's limits. Those that cannot go are added to `failures`. */
export function pack(target: HttpTarget, batch: DrainContext[], failures: Failure<DrainContext>[]): Encoded[][] {
  const { records, bytes: maxBytes, recordBytes = maxBytes } = target.limits
  const requests: Encoded[][] = []
  let room = 0
  for (const context of batch) {
    try {
      const text = target.encode(context)
      const bytes = byteLength(text) + 1
      if (bytes > recordBytes) throw new DeliveryError(`A record of ${bytes} bytes is over the service's limit of ${recordBytes}.`, { reason: 'too_large' })
      if (bytes > room || requests.at(-1)!.length >= records) {
        requests.push([])
        room = maxBytes
      }
      requests.at(-1)!.push({ context, text })
      room -= bytes
    }
    catch (error) {
      failures.push({ items: [context], error: error instanceof DeliveryError ? error : new DeliveryError(`A record could not be encoded: ${toDeliveryError(error).message}`, { reason: 'rejected' }) })
    }
  }
  return requests
}

/** A service may repeat the credentials that it refuses. */
function withoutSecrets(text: string, { headers = {}, secret = '' }: HttpTarget): string {
  const secrets = Object.entries(headers).filter(([name]) => /auth|key|token|secret/i.test(name)).map(([, value]) => value.trim().split(' ').at(-1)!)
  return maskSecretsInText([...secrets, secret].reduce((masked, each) => each.length < SHORTEST_SECRET ? masked : masked.replaceAll(each, REDACTED), text))
}

/** Throws unless the reply means that every record arrived. */
export function checkReply(target: HttpTarget, reply: HttpReply, entries: Encoded[], host: string): void {
  const { status } = reply
  const { detail = reply.text, ...verdict } = target.judge?.(reply, entries) ?? {}
  if (status >= 200 && status < 300 && !verdict.reason) return
  const retryable = target.retryOn?.includes(status)
  const said = withoutSecrets(detail.slice(0, MAX_DETAIL_LENGTH * 4), target).replace(/\s+/g, ' ').trim().slice(0, MAX_DETAIL_LENGTH)
  const advice = status >= 300 && status < 400 ? ' Redirects are not followed: give the final address.' : ''
  throw new DeliveryError(`${host} answered ${status}${said ? `: ${said}` : '.'}${advice}`, {
    reason: reasonOfStatus(status),
    status,
    retryable,
    retryAfterMs: (retryable ?? (status === 429 || status >= 500)) ? parseRetryAfter(reply.headers.get('retry-after')) : undefined,
    ...verdict,
    lost: verdict.lost && Math.min(verdict.lost, entries.length),
  })
}
