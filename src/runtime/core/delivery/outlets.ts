import { state } from '../state'
import { succeedsWithin } from './deadline'

/** How a drain has fared since the process started. */
export interface DrainStats {
  delivered: number
  pending: number
  dropped: number
  /** `dropped`, split by reason. */
  droppedBy: Record<string, number>
  lastError?: { message: string, at: string }
}

/** Something that holds records back, and so must be emptied before the process freezes or ends. */
export interface Outlet {
  name: string
  flush: () => Promise<void>
  stats?: () => DrainStats
  /** Only on durable outlets: resolves once all that was handed over so far is on disk, and rejects if it cannot be. */
  persist?: () => Promise<void>
  /** Called last at shutdown, after the flush or its deadline, to save or report what is left. Must not be async. */
  close?: () => void
}

export const FLUSH_DEADLINE_MS = 5000

/** Puts an outlet under the care of shutdown, `waitUntil` and `log.flush()`. Returns the function that removes it. */
export function registerOutlet(outlet: Outlet): () => void {
  state.outlets.add(outlet)
  return () => void state.outlets.delete(outlet)
}

function flushOutlets(): Promise<unknown> {
  return Promise.allSettled([...state.outlets].map(async outlet => outlet.flush()))
}

async function flushInOrder(): Promise<void> {
  // Async listeners may yet hand records to an outlet, but one that hangs must not hold back the rest.
  for (let round = 0; round < 3 && state.delivering.size; round++) await Promise.all([...state.delivering, flushOutlets()])
  await flushOutlets()
}

/** True when no drain could be holding a record. */
export function isIdle(): boolean {
  return !state.outlets.size && !state.delivering.size
}

/** Sends all that is held anywhere. Never rejects; resolves with false if the deadline came first. */
export async function flushAll(timeoutMs: number = FLUSH_DEADLINE_MS): Promise<boolean> {
  const inTime = isIdle() || await succeedsWithin(flushInOrder(), timeoutMs)
  state.stdout?.flush()
  return inTime
}

/** True once every durable outlet holds what was recorded so far. With none, there is nothing to wait for. */
export async function persistAll(timeoutMs: number): Promise<boolean> {
  const durable = [...state.outlets].filter(outlet => outlet.persist)
  if (!durable.length) return true
  const earlier = [...state.waiting]
  const giveUpAt = Date.now() + timeoutMs
  while (earlier.some(record => state.waiting.has(record)) && Date.now() < giveUpAt) await new Promise(resolve => setTimeout(resolve, 5))
  const timeLeft = giveUpAt - Date.now()
  return timeLeft > 0 && succeedsWithin(Promise.all(durable.map(async outlet => outlet.persist!())), timeLeft)
}
