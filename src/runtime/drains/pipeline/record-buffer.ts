import { messageOf } from '../../core/records/notices'
import { byteLength } from '../../core/values/limits'
import type { BacklogHost } from './backlog'
import { DeliveryError } from './delivery-error'

export interface Entry<Item> {
  item: Item
  /** Only where the buffer was asked to keep it. */
  json: string
  bytes: number
  addedAt: number
  sequence: number
}

/** Records that have not been sent yet, oldest first, bounded in number and in bytes. */
export class RecordBuffer<Item> {
  /** How many records were ever added. */
  added = 0
  private entries: (Entry<Item> | undefined)[] = []
  private head = 0
  private bytes = 0
  private overflow?: DeliveryError

  constructor(private readonly host: BacklogHost<Item>, private readonly keepsJson: boolean = false) {}

  get length(): number {
    return this.entries.length - this.head
  }

  get oldest(): Entry<Item> | undefined {
    return this.entries[this.head]
  }

  get hasFullBatch(): boolean {
    return this.length >= this.host.limits.batchSize || this.bytes >= this.host.limits.batchBytes
  }

  add(item: Item): void {
    const { limits, drop } = this.host
    let json: string
    try {
      json = JSON.stringify(item) ?? 'null'
    }
    catch (error) {
      return drop([item], new DeliveryError(`A record is not JSON: ${messageOf(error)}`, { reason: 'rejected' }))
    }
    const bytes = byteLength(json)
    if (bytes > limits.maxBufferBytes) return drop([item], new DeliveryError(`A record of ${bytes} bytes is larger than maxBufferBytes.`, { reason: 'too_large' }))
    this.entries.push({ item, json: this.keepsJson ? json : '', bytes, addedAt: Date.now(), sequence: ++this.added })
    this.bytes += bytes
    while (this.length > limits.maxBufferSize || this.bytes > limits.maxBufferBytes) {
      this.overflow ??= new DeliveryError('Records come faster than they leave. Raise maxBufferSize and maxBufferBytes, or use a durable queue.', { reason: 'buffer_full' })
      drop(this.remove(1).map(entry => entry.item), this.overflow)
    }
  }

  /** The oldest records that fit in one batch. They stay until they are removed. */
  peekBatch(): Entry<Item>[] {
    const { batchSize, batchBytes } = this.host.limits
    const batch: Entry<Item>[] = []
    let bytes = 0
    while (batch.length < Math.min(batchSize, this.length)) {
      const entry = this.entries[this.head + batch.length]!
      bytes += entry.bytes
      if (batch.length && bytes > batchBytes) break
      batch.push(entry)
    }
    return batch
  }

  remove(count: number): Entry<Item>[] {
    const removed = this.entries.slice(this.head, this.head + count) as Entry<Item>[]
    this.entries.fill(undefined, this.head, this.head += removed.length)
    for (const entry of removed) this.bytes -= entry.bytes
    if (this.head >= this.length) {
      this.entries = this.entries.slice(this.head)
      this.head = 0
    }
    return removed
  }
}
