import type { DeliveryError, Failure } from './delivery-error'
import type { PipelineLimits } from './options'

/** A batch that a backlog has lent to its pipeline. */
export interface Parcel<Item> {
  items: Item[]
  /** Ends the loan. The backlog keeps or drops the records that failed, and forgets the rest. */
  settle: (failures: Failure<Item>[]) => void
}

/** Where a pipeline's records wait, in memory or on disk. It decides what is sent next and what is given up. */
export interface Backlog<Item> {
  add: (item: Item) => void
  /** The next batch that is due. While `isFlushing`, one that is not full is due as well. */
  take: (isFlushing: boolean) => Parcel<Item> | undefined
  /** When `take` may next have a batch, by `Date.now()`. */
  nextDueAt: () => number
  /** Records that have neither arrived nor been dropped, those on loan included. */
  size: () => number
  /** Called as a flush begins: cuts short the waits that would outlast it. */
  hurry: () => void
  /** Returns a test of whether everything that is here now has since been dealt with. */
  mark: () => () => boolean
  /** True if nothing here would be lost with the process. */
  isSafe: () => boolean
  persist?: () => Promise<void>
  /** Saves or drops what is left. Parcels on loan are never settled after it. */
  close: () => void
}

/** What a pipeline gives its backlog. */
export interface BacklogHost<Item> {
  name: string
  limits: PipelineLimits
  drop: (items: Item[], error: DeliveryError) => void
  /** Has the pipeline look for due batches. */
  wake: () => void
}

/** Durable storage for a pipeline. `sqliteQueue` makes one; its members are not public. */
export interface DrainQueue {
  readonly name: string
  readonly open: <Item>(host: BacklogHost<Item>) => Backlog<Item>
}
