import { FLUSH_DEADLINE_MS } from '../../core/delivery/outlets'
import type { Backlog, BacklogHost, Parcel } from './backlog'
import { DeliveryError, type Failure } from './delivery-error'
import { RecordBuffer } from './record-buffer'

interface Batch<Item> {
  items: Item[]
  sequence: number
  failures: number
  /** Infinity while it is on loan. */
  dueAt: number
  wasHurried?: boolean
}

/** Holds records in memory, and gives a batch up after `maxAttempts`. */
export function createMemoryBacklog<Item>(host: BacklogHost<Item>, buffer: RecordBuffer<Item> = new RecordBuffer(host)): Backlog<Item> {
  const { limits, drop } = host
  // A batch keeps its place between tries, so that in an outage the others wait and do not spend theirs.
  const begun = new Set<Batch<Item>>()

  function settle(batch: Batch<Item>, failures: Failure<Item>[]): void {
    const mayRetry = ++batch.failures < limits.maxAttempts
    batch.items = failures.flatMap(({ items, error }) => mayRetry && error.retryable ? items : [])
    if (batch.items.length) batch.dueAt = Date.now() + limits.delayAfter(batch.failures)
    else begun.delete(batch)
    for (const { items, error } of failures) if (!mayRetry || !error.retryable) drop(items, error)
  }

  function lend(batch: Batch<Item>): Parcel<Item> {
    batch.dueAt = Infinity
    begun.add(batch)
    return { items: batch.items, settle: failures => settle(batch, failures) }
  }

  function freshDueAt(): number {
    if (!buffer.oldest || begun.size >= limits.concurrency) return Infinity
    return buffer.hasFullBatch ? 0 : buffer.oldest.addedAt + limits.intervalMs
  }

  return {
    add: item => buffer.add(item),
    take(isFlushing) {
      const now = Date.now()
      for (const batch of begun) if (batch.dueAt <= now) return lend(batch)
      if (isFlushing ? freshDueAt() === Infinity : freshDueAt() > now) return undefined
      const entries = buffer.remove(buffer.peekBatch().length)
      return lend({ items: entries.map(entry => entry.item), sequence: entries[0]!.sequence, failures: 0, dueAt: now })
    },
    nextDueAt() {
      let dueAt = freshDueAt()
      for (const batch of begun) dueAt = Math.min(dueAt, batch.dueAt)
      return dueAt
    },
    size: () => [...begun].reduce((sum, batch) => sum + batch.items.length, buffer.length),
    hurry() {
      for (const batch of begun) {
        // Once for each batch, since a serverless host flushes after every request.
        if (batch.wasHurried || batch.dueAt === Infinity || batch.dueAt < Date.now() + FLUSH_DEADLINE_MS / 2) continue
        batch.wasHurried = true
        batch.dueAt = 0
      }
    },
    mark() {
      const last = buffer.added
      return () => [buffer.oldest, ...begun].every(waiting => !waiting || waiting.sequence > last)
    },
    isSafe: () => !buffer.length && !begun.size,
    close() {
      const left = [...[...begun].flatMap(batch => batch.items), ...buffer.remove(buffer.length).map(entry => entry.item)]
      begun.clear()
      if (left.length) drop(left, new DeliveryError('The process ended before they could be delivered.', { reason: 'shutdown' }))
    },
  }
}
