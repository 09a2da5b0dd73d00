import { DeliveryError } from '../../drains/pipeline/delivery-error'
import type { PipelineLimits } from '../../drains/pipeline/options'
import type { BatchRow, NewBatch } from './queue-table'

/** At the least healthy rate at which strikes count, the chance of this many by luck is under one in ten billion. */
const MAX_STRIKES = 20
const HEALTHY_RATE = 0.7
const WEIGHT_OF_LATEST = 0.2
/** With no delay at all, an outage would be a busy loop. */
const SHORTEST_DELAY_MS = 10

/** The records themselves were refused. After any other failure, a wrong token included, they may yet arrive. */
export function isFinal({ reason, retryable, lost }: DeliveryError): boolean {
  return lost !== undefined || (!retryable && (reason === 'rejected' || reason === 'too_large'))
}

/** Holds back one kind of batch while its sends fail, and lets one through at a time as a probe. */
export class Breaker {
  failures = 0
  openUntil = 0
  loans = 0
  /** When the disk may next hold a batch of this kind that is due. */
  lookAt = Infinity

  /** Infinity while a probe is out. */
  get allowsAt(): number {
    return this.failures && this.loans ? Infinity : this.openUntil
  }

  get dueAt(): number {
    return Math.max(this.lookAt, this.allowsAt)
  }
}

/** Tells an outage, which is waited out, from a poison record, which is narrowed down and given up. */
export class RetryPolicy {
  // One for each, so that a batch that keeps failing never holds back those that have not been tried.
  readonly fresh: Breaker = new Breaker()
  readonly retried: Breaker = new Breaker()
  private lastSuccessAt = 0
  /** The recent share of first tries that succeeded. */
  private health = 1

  constructor(private readonly limits: PipelineLimits) {}

  noteOutcome(breaker: Breaker, hasFailed: boolean): void {
    const now = Date.now()
    if (breaker === this.fresh) this.health += WEIGHT_OF_LATEST * (Number(!hasFailed) - this.health)
    if (!hasFailed) {
      this.lastSuccessAt = now
      for (const each of [this.fresh, this.retried]) each.failures = each.openUntil = 0
    }
    // Batches that were in flight together count as one failure.
    else if (now >= breaker.openUntil) breaker.openUntil = now + this.delayAfter(++breaker.failures)
  }

  /** What to store for records that failed, or the error with which to drop them. */
  plan(row: BatchRow, lines: string[], error: DeliveryError): NewBatch[] | DeliveryError {
    const failsAlone = row.failures > 0 && this.lastSuccessAt >= row.since && this.health >= HEALTHY_RATE && error.reason !== 'rate_limited'
    const isSuspect = row.failures > 0 && error.reason === 'failed'
    if ((failsAlone || isSuspect) && lines.length > 1) {
      const middle = lines.length >> 1
      return [lines.slice(0, middle), lines.slice(middle)].map(half => ({ lines: half, failures: 1, dueAt: Date.now() + this.delayAfter(1) }))
    }
    const strikes = row.strikes + Number(failsAlone && isSuspect)
    if (strikes >= MAX_STRIKES) return new DeliveryError(`It failed ${MAX_STRIKES} times while other records arrived: ${error.message}`, { reason: 'poison', cause: error })
    return [{ lines, failures: row.failures + 1, strikes, dueAt: Date.now() + this.delayAfter(row.failures + 1) }]
  }

  private delayAfter(failures: number): number {
    return Math.max(this.limits.delayAfter(failures), SHORTEST_DELAY_MS)
  }
}
