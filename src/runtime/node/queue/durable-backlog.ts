import { state } from '../../core/state'
import type { Backlog, BacklogHost, Parcel } from '../../drains/pipeline/backlog'
import { createMemoryBacklog } from '../../drains/pipeline/memory-backlog'
import type { RecordBuffer } from '../../drains/pipeline/record-buffer'
import { createAlarm } from '../../drains/pipeline/timers'
import type { QueueDisk } from './queue-disk'
import { QueueLender } from './queue-lender'
import { QueueWriter } from './queue-writer'

const WRITE_DELAY_MS = 10
const HEARTBEAT_MS = 1000
const LONGEST_WAIT_MS = 3000

/** Holds records on disk until they have arrived. While the disk fails, it sends them from memory. */
export class DurableBacklog<Item> implements Backlog<Item> {
  private readonly writer: QueueWriter<Item>
  /** Records on their way to the disk. */
  private readonly buffer: RecordBuffer<Item>
  private readonly memory: Backlog<Item>
  private readonly lender: QueueLender<Item>
  private readonly tickAt = createAlarm(() => this.tick())
  private heartbeatAt = 0
  private stored = 0
  private isClosed = false

  constructor(private readonly host: BacklogHost<Item>, private readonly disk: QueueDisk, maxBytes: number) {
    this.writer = new QueueWriter(host, disk, maxBytes)
    this.buffer = this.writer.buffer
    this.memory = createMemoryBacklog(host, this.buffer)
    this.lender = new QueueLender(host, disk, this.writer, () => this.save())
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
    return (usesMemory ? this.memory.take(isFlushing) : undefined) ?? this.lender.take(isFlushing)
  }

  nextDueAt(): number {
    if (!this.isActive) return Infinity
    const onDisk = this.lender.dueAt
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
    this.lender.stopWaiting()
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
    this.lender.forgetLoans()
    this.memory.close()
    this.disk.close()
  }

  /** While an app is prerendered or logging is off, the file is left alone. */
  private get isActive(): boolean {
    return !this.isClosed && (this.buffer.added > 0 || state.settings?.enabled !== false)
  }

  private save(): void {
    if (!this.writer.save() && !this.disk.problem) this.tickAt(this.disk.retryAt)
    this.lender.noteWrites()
  }

  private tick(): void {
    if (!this.isActive) return
    this.save()
    if (Date.now() >= this.heartbeatAt) {
      if (!this.heartbeatAt || this.lender.hasLoans) this.disk.write(table => this.heartbeatAt ? table.renewLeases() : table.releaseAbandoned())
      else this.disk.shrink()
      // Other processes store batches too.
      this.lender.lookNow()
      this.heartbeatAt = Date.now() + HEARTBEAT_MS
    }
    this.tickAt(this.heartbeatAt)
    this.host.wake()
  }
}
