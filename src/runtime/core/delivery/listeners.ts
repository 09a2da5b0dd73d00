import { messageOf, notify } from '../records/notices'
import type { DrainContext, EnrichContext, KeepContext } from '../records/record'
import { state } from '../state'
import { isThenable, succeedsWithin } from './deadline'
import { runAsListener } from './listener-scope'

export type Listener<Context> = (context: Context) => unknown

export interface Listeners {
  keep: Listener<KeepContext>[]
  enrich: Listener<EnrichContext>[]
  drain: Listener<DrainContext>[]
}

const LISTENER_DEADLINE_MS = 2000
const MAX_UNSETTLED = 10_000

function reportFailure(stage: keyof Listeners, error: unknown): void {
  state.counts.listenerFailures++
  notify(`listener:${stage}`, `A ${stage} listener failed (${state.counts.listenerFailures} listener failures so far): ${messageOf(error)}`)
}

/** Starts every listener at once, so that none waits for another, and returns the promises of the async ones. */
function startAll<Context>(stage: keyof Listeners, listeners: Listener<Context>[], context: Context): Promise<unknown>[] | undefined {
  let unsettled: Promise<unknown>[] | undefined
  for (const listener of listeners) {
    try {
      const result = runAsListener(listener, context)
      if (isThenable(result)) (unsettled ??= []).push(Promise.resolve(result).catch(error => reportFailure(stage, error)))
    }
    catch (error) {
      reportFailure(stage, error)
    }
  }
  return unsettled
}

/** Calls the listeners and then `next`: at once if all were synchronous, else when they settle or run out of time. */
export function consult<Context>(stage: 'keep' | 'enrich', listeners: Listener<Context>[], context: Context, next: () => void): void {
  const unsettled = startAll(stage, listeners, context)
  if (!unsettled || state.waiting.size >= MAX_UNSETTLED) return next()
  const proceed = (): void => {
    if (state.waiting.delete(proceed)) next()
  }
  state.waiting.add(proceed)
  track(succeedsWithin(Promise.all(unsettled), LISTENER_DEADLINE_MS).catch(() => false).then((inTime) => {
    if (!inTime) notify(`slow:${stage}`, `A ${stage} listener took over ${LISTENER_DEADLINE_MS} ms, so records go on without it.`)
    proceed()
  }))
}

function track(work: Promise<unknown>): void {
  // The oldest are the ones that hang; a flush stops waiting for them.
  if (state.delivering.size >= MAX_UNSETTLED) state.delivering.delete(state.delivering.values().next().value!)
  state.delivering.add(work)
  void work.then(() => state.delivering.delete(work))
}

export function deliver(listeners: Listener<DrainContext>[], context: DrainContext): void {
  startAll('drain', listeners, context)?.forEach(track)
}

/** Sends on every record that still waits for an async listener. For when the process is about to end. */
export function releaseWaiting(): void {
  for (const proceed of state.waiting) proceed()
}
