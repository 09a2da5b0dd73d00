import type { Level } from '../../core/records/levels'
import type { Transport } from '../transport/transport'
import type { Item, ItemBody, ItemContext } from './item'
import { randomId } from './random-id'

/** The page's logging state. Plugins fill in what they are responsible for. */
export interface Client {
  context: ItemContext
  level: Level
  levels: Record<string, Level>
  /** Items from before the app's plugins had all run, and so before `logbook:beforeSend` can be asked. */
  early: Item[]
  accept?: (item: Item) => void
  transport?: Transport
  /** True for an emit that repeats one which the server recorded while it rendered this page. */
  isReplay?: (name: string) => boolean
  /** Present when the catalog is in the bundle. It validates, and calls `send` if the event is good. */
  check?: (name: string, payload: unknown, send: () => void) => Promise<void> | undefined
}

const MAX_EARLY_ITEMS = 1000

export const client: Client = { context: {}, level: 'info', levels: {}, early: [] }

let seq = 0

/** Stamps an item with who and where, as they are now, and hands it on. */
export function submit(body: ItemBody): void {
  const item: Item = { ...body, eventId: randomId(), timestamp: Date.now(), seq: seq++, context: { ...client.context, path: location.pathname } }
  if (client.accept) client.accept(item)
  else if (client.early.length < MAX_EARLY_ITEMS) client.early.push(item)
}

/** Calls `task` and swallows its failure: storage may be blocked, and a listener may throw. */
export function attempt<Result>(task: () => Result): Result | undefined {
  try {
    return task()
  }
  catch (error) {
    if (import.meta.dev) console.warn('[logbook]', error)
  }
}
