import { runLater } from '../core/delivery/deadline'
import type { DrainContext } from '../core/records/record'

/** The first records of a process, kept for drains that are hooked a little later, since Nitro does not await plugins. */
export interface EarlyRecords {
  /** The drain that collects them, until start-up is over or enough are held. */
  collector?: (context: DrainContext) => void
  replay: () => DrainContext[]
}

const START_UP_MS = 10_000
const MAX_EARLY_RECORDS = 1000

export function keepEarlyRecords(onCollected: () => void): EarlyRecords {
  // As text: V8 would take objects that outlive start-up as a sign that all records do, and allocate each later one in old space.
  const held: string[] = []
  let startUpEndsAt: number | undefined

  function current(): string[] {
    if (startUpEndsAt !== undefined && Date.now() >= startUpEndsAt) held.length = 0
    return held
  }

  const early: EarlyRecords = {
    collector(context) {
      startUpEndsAt ??= Date.now() + START_UP_MS
      held.push(JSON.stringify(context))
      if (current().length > 0 && held.length < MAX_EARLY_RECORDS) return
      early.collector = undefined
      if (held.length) runLater(current, START_UP_MS)
      onCollected()
    },
    replay: () => current().map(text => JSON.parse(text) as DrainContext),
  }
  return early
}
