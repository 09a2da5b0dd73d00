import { MEBIBYTE } from '../../core/values/units'
import type { BacklogHost } from '../../drains/pipeline/backlog'
import { DeliveryError } from '../../drains/pipeline/delivery-error'
import { RecordBuffer } from '../../drains/pipeline/record-buffer'
import type { QueueDisk } from './queue-disk'
import type { NewBatch, QueueTable } from './queue-table'

/** After a cap is lowered, the excess goes a little at a time. */
const MAX_EXTRA_EVICTION = 4 * MEBIBYTE

/** Brings new records, and the outcomes of sends, to the disk. What it cannot write now, it keeps for the next try. */
export class QueueWriter<Item> {
  readonly buffer: RecordBuffer<Item>
  /** How many records have reached the disk. */
  written = 0
  private readonly outcomes: { ids: number[], kept: NewBatch[] }[] = []

  constructor(private readonly host: BacklogHost<Item>, private readonly disk: QueueDisk, private readonly maxBytes: number) {
    this.buffer = new RecordBuffer(host, true)
  }

  /** Replaces the batches of a loan with what is left of them. */
  replace(ids: number[], kept: NewBatch[]): void {
    this.outcomes.push({ ids, kept })
  }

  /** True if all is on disk. */
  save(): boolean {
    while (this.buffer.length || this.outcomes.length || this.disk.problem) {
      if (Date.now() < this.disk.retryAt) return false
      const hasRoom = this.disk.hasRoom()
      if (!hasRoom && !this.outcomes.length) return false
      let count = 0
      const evicted = this.disk.write((table) => {
        // One that is gone was delivered by a process that took its lease over.
        for (const { ids, kept } of this.outcomes) if (ids.filter(id => table.remove(id)).length) kept.forEach(batch => table.insert(batch))
        if (!hasRoom) return []
        const entries = this.buffer.peekBatch()
        count = entries.length
        // With nothing to store, this shows whether a disk that failed works again.
        if (!count && this.disk.problem) table.remove(table.insert({ lines: [] }))
        if (!count) return []
        table.insert({ lines: entries.map(entry => entry.json) })
        return this.evict(table, entries.reduce((sum, entry) => sum + entry.bytes, MAX_EXTRA_EVICTION))
      })
      if (!evicted) return false
      if (hasRoom) this.disk.problem = undefined
      this.outcomes.length = 0
      this.written += this.buffer.remove(count).length
      if (evicted.length) this.host.drop(this.parse(evicted).items, new DeliveryError(`The queue is at its cap of ${this.maxBytes} bytes, so its oldest records gave way. Raise maxBytes.`, { reason: 'queue_full' }))
    }
    return true
  }

  /** Reads stored lines back, and drops those that are no longer JSON. */
  parse(stored: string[]): { items: Item[], lines: string[] } {
    const items: Item[] = []
    const lines = stored.filter((line) => {
      try {
        return items.push(JSON.parse(line))
      }
      catch {
        return false
      }
    })
    if (lines.length < stored.length) this.host.drop([], new DeliveryError('Stored records could not be read back.', { reason: 'damaged', lost: stored.length - lines.length }))
    return { items, lines }
  }

  private evict(table: QueueTable, allowance: number): string[] {
    const evicted: string[][] = []
    const floor = Math.max(this.maxBytes, table.totals().bytes - allowance)
    while (table.totals().bytes > floor) {
      const id = table.oldestIdle()
      if (id === undefined) break
      evicted.push(table.lines(id))
      table.remove(id)
    }
    return evicted.flat()
  }
}
