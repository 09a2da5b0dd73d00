import { state } from '../../core/state'
import type { Backlog, BacklogHost, Parcel } from '../../drains/pipeline/backlog'
import { DeliveryError, type Failure } from '../../drains/pipeline/delivery-error'
import { createMemoryBacklog } from '../../drains/pipeline/memory-backlog'
import type { RecordBuffer } from '../../drains/pipeline/record-buffer'
import { createAlarm } from '../../drains/pipeline/timers'
import { claim, nextRows } from './claim'
import type { QueueDisk } from './queue-disk'
import type { BatchRow, NewBatch } from './queue-table'
import { QueueWriter } from './queue-writer'
import { type Breaker, isFinal, RetryPolicy } from './retry-policy'

const WRITE_DELAY_MS = 10
const HEARTBEAT_MS = 1000
const LONGEST_WAIT_MS = 3000

/** Holds records on disk until they have arrived. While the disk fails, it sends them from memory. */
export class DurableBacklog<Item> implements Backlog<Item> {
  private readonly writer: QueueWriter<Item>
  /** Records on their way to the disk. */
  private readonly buffer: RecordBuffer<Item>
  private readonly memory: Backlog<Item>
  private readonly policy: RetryPolicy
  private readonly tickAt = createAlarm(() => this.tick())
  private heartbeatAt = 0
  private writtenAtLastLook = 0
  private stored = 0
  private isClosed = false
  /** What an earlier process left has waited long enough. */
  private readonly startedAt = Date.now()

  constructor(private readonly host: BacklogHost<Item>, private readonly disk: QueueDisk, maxBytes: number) {
    this.writer = new QueueWriter(host, disk, maxBytes)
    this.buffer = this.writer.buffer
    this.memory = createMemoryBacklog(host, this.buffer)
    this.policy = new RetryPolicy(host.limits)
    this.tickAt(0)
  }

  add(item: Item): void {
    this.isClosed = false
    this.buffer.add(item)
    const now = Date.now()
    // A loop that never yields would never let the timer run.
    if (this.buffer.hasFullBatch || now - (this.buffer.oldest?.addedAt ?? now) > WRITE_DELAY_MS) this.save()
    this.tickAt(now + WRITE_DELAY_MS)
  }

  take(isFlushing: boolean): Parcel<Item> | undefined {
    if (!this.isActive) return undefined
    const usesMemory = this.disk.problem || this.memory.size() > this.buffer.length
    if (isFlushing || usesMemory) this.save()
    return (usesMemory ? this.memory.take(isFlushing) : undefined) ?? this.takeStored(this.policy.retried, isFlushing) ?? this.takeStored(this.policy.fresh, isFlushing)
  }

  nextDueAt(): number {
    if (!this.isActive) return Infinity
    const onDisk = Math.max(Math.min(this.policy.fresh.dueAt, this.policy.retried.dueAt), this.disk.retryAt)
    return this.disk.problem || !this.buffer.length ? Math.min(onDisk, this.memory.nextDueAt()) : onDisk
  }

  size(): number {
    if (this.isActive) this.stored = this.disk.read(table => table.totals().records) ?? this.stored
    return this.stored + this.memory.size()
  }

  hurry(): void {
    if (!this.isActive) return
    this.memory.hurry()
    this.save()
    this.disk.write((table) => {
      table.releaseAbandoned()
      table.hurry()
    })
    this.policy.fresh.openUntil = this.policy.retried.openUntil = 0
  }

  mark(): () => boolean {
    const hasLeftMemory = this.memory.mark()
    const markedAt = Date.now()
    return () => hasLeftMemory() && (this.disk.read(table => table.due(false, 1)[0]?.since) ?? Infinity) > markedAt
  }

  isSafe(): boolean {
    return this.memory.isSafe() && !(this.isActive && this.disk.isLocked)
  }

  readonly persist = async (): Promise<void> => {
    const bypassed = (): number => this.buffer.added - this.buffer.length - this.writer.written
    const before = bypassed()
    const giveUpAt = Date.now() + LONGEST_WAIT_MS
    while (true) {
      this.save()
      if (this.disk.problem || bypassed() > before || Date.now() > giveUpAt) throw new Error(`The queue "${this.host.name}" could not store its records: ${this.disk.problem ?? 'its file is locked'}`)
      if (this.memory.isSafe()) return
      await new Promise(resolve => setTimeout(resolve, WRITE_DELAY_MS))
    }
  }

  close(): void {
    const giveUpAt = Date.now() + LONGEST_WAIT_MS
    while (this.isActive && Date.now() < giveUpAt) {
      this.disk.retryAt = 0
      this.writer.save()
      this.disk.write(table => table.release())
      if (!this.disk.isLocked) break
    }
    this.size()
    this.isClosed = true
    this.policy.fresh.loans = this.policy.retried.loans = 0
    this.memory.close()
    this.disk.close()
  }

  /** While an app is prerendered or logging is off, the file is left alone. */
  private get isActive(): boolean {
    return !this.isClosed && (this.buffer.added > 0 || state.settings?.enabled !== false)
  }

  private save(): void {
    if (!this.writer.save() && !this.disk.problem) this.tickAt(this.disk.retryAt)
    const unseen = this.writer.written - this.writtenAtLastLook
    const { fresh } = this.policy
    if (unseen) fresh.lookAt = unseen >= this.host.limits.batchSize ? 0 : Math.min(fresh.lookAt, Date.now() + this.host.limits.intervalMs)
  }

  private tick(): void {
    if (!this.isActive) return
    this.save()
    if (Date.now() >= this.heartbeatAt) {
      const { fresh, retried } = this.policy
      if (!this.heartbeatAt || fresh.loans || retried.loans) this.disk.write(table => this.heartbeatAt ? table.renewLeases() : table.releaseAbandoned())
      else this.disk.shrink()
      // Other processes store batches too.
      fresh.lookAt = retried.lookAt = 0
      this.heartbeatAt = Date.now() + HEARTBEAT_MS
    }
    this.tickAt(this.heartbeatAt)
    this.host.wake()
  }

  private takeStored(breaker: Breaker, isFlushing: boolean): Parcel<Item> | undefined {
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
