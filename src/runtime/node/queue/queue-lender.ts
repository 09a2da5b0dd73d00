import type { BacklogHost, Parcel } from '../../drains/pipeline/backlog'
import { DeliveryError, type Failure } from '../../drains/pipeline/delivery-error'
import { claim, nextRows } from './claim'
import type { QueueDisk } from './queue-disk'
import type { BatchRow, NewBatch } from './queue-table'
import type { QueueWriter } from './queue-writer'
import { type Breaker, isFinal, RetryPolicy } from './retry-policy'

/** Lends stored batches to the pipeline, and keeps track of when the disk is next worth a look. */
export class QueueLender<Item> {
  private readonly policy: RetryPolicy
  private writtenAtLastLook = 0
  /** What an earlier process left has waited long enough. */
  private readonly startedAt = Date.now()

  /** `save` brings what the writer holds to the disk. */
  constructor(private readonly host: BacklogHost<Item>, private readonly disk: QueueDisk, private readonly writer: QueueWriter<Item>, private readonly save: () => void) {
    this.policy = new RetryPolicy(host.limits)
  }

  get dueAt(): number {
    return Math.max(Math.min(this.policy.fresh.dueAt, this.policy.retried.dueAt), this.disk.retryAt)
  }

  get hasLoans(): boolean {
    return this.policy.fresh.loans + this.policy.retried.loans > 0
  }

  take(isFlushing: boolean): Parcel<Item> | undefined {
    return this.takeFrom(this.policy.retried, isFlushing) ?? this.takeFrom(this.policy.fresh, isFlushing)
  }

  /** Brings the next look forward by what this process has stored since the last. */
  noteWrites(): void {
    const unseen = this.writer.written - this.writtenAtLastLook
    const { fresh } = this.policy
    if (unseen) fresh.lookAt = unseen >= this.host.limits.batchSize ? 0 : Math.min(fresh.lookAt, Date.now() + this.host.limits.intervalMs)
  }

  lookNow(): void {
    this.policy.fresh.lookAt = this.policy.retried.lookAt = 0
  }

  stopWaiting(): void {
    this.policy.fresh.openUntil = this.policy.retried.openUntil = 0
  }

  forgetLoans(): void {
    this.policy.fresh.loans = this.policy.retried.loans = 0
  }

  private takeFrom(breaker: Breaker, isFlushing: boolean): Parcel<Item> | undefined {
    const now = Date.now()
    if ((isFlushing ? breaker.allowsAt : breaker.dueAt) > now) return undefined
    const { limits } = this.host
    const isRetry = breaker === this.policy.retried
    const next = this.disk.read(table => nextRows(table, isRetry, limits))
    if (!next) return undefined
    if (!isRetry) this.writtenAtLastLook = this.writer.written - next.rows.reduce((sum, row) => sum + row.records, 0)
    breaker.lookAt = next.dueAt
    if (!next.rows.length || (next.dueAt > now && !isFlushing && next.rows[0]!.since >= this.startedAt)) return undefined
    breaker.lookAt = 0
    // Read again under the lock, since another process may have been quicker.
    const claimed = this.disk.write(table => claim(table, nextRows(table, isRetry, limits).rows, limits))
    if (!claimed?.rows.length) return undefined
    const { items, lines } = this.writer.parse(claimed.lines)
    breaker.loans++
    // Lines, not records, are stored again, so that a drain that changes its records cannot spoil them.
    const lineOf = (item: Item): string => lines[items.indexOf(item)] ?? JSON.stringify(item)
    return { items, settle: failures => this.settle(breaker, claimed.rows, failures, lineOf) }
  }

  private settle(breaker: Breaker, rows: BatchRow[], failures: Failure<Item>[], lineOf: (item: Item) => string): void {
    breaker.loans--
    this.policy.noteOutcome(breaker, failures.some(({ error }) => !isFinal(error)))
    const kept: NewBatch[] = []
    for (const { items, error } of failures) {
      const plan = isFinal(error) ? error : this.policy.plan(rows[0]!, items.map(lineOf), error)
      if (plan instanceof DeliveryError) this.host.drop(items, plan)
      else kept.push(...plan)
    }
    this.writer.replace(rows.map(row => row.id), kept)
    this.save()
    if (kept.length) this.policy.retried.lookAt = 0
  }
}
