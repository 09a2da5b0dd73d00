import type { H3Event } from 'h3'
import type { NitroApp } from 'nitropack/types'
import { deliver, type Listener } from '../core/delivery/listeners'
import type { DrainContext, EnrichContext, KeepContext } from '../core/records/record'
import { state } from '../core/state'
import { keepEarlyRecords } from './early-records'

/** What a `logbook:authorize` listener receives. It calls `allow()` to let the request into the inspector. */
export interface AuthorizeContext {
  event: H3Event
  allow: () => void
}

declare module 'nitropack/types' {
  interface NitroRuntimeHooks {
    'logbook:keep': (context: KeepContext) => void
    'logbook:enrich': (context: EnrichContext) => void
    'logbook:drain': (context: DrainContext) => void
    'logbook:authorize': (context: AuthorizeContext) => void
  }
}

/** Hookable's methods without its names, since evlog's hooks are not ours to declare. */
interface UntypedHooks {
  hook: (name: string, ...rest: unknown[]) => unknown
  removeHook: (name: string, ...rest: unknown[]) => unknown
  callHookWith: (caller: (listeners: unknown[]) => unknown[], name: string) => unknown[]
}

export function listenersOf<Context>(nitro: NitroApp, name: string): Listener<Context>[] {
  return (nitro.hooks as unknown as UntypedHooks).callHookWith(listeners => listeners, name) as Listener<Context>[]
}

/**
 * Mirrors Nitro's hook listeners into the record path. It calls them itself,
 * because hookable would run them in series, stop at the first that throws, and make promises when none listens.
 */
export function bridgeHooks(nitro: NitroApp, callsEvlogHooks: boolean): void {
  const hooks = nitro.hooks as unknown as UntypedHooks
  const twinsOf = <Context>(name: string): Listener<Context>[] => callsEvlogHooks ? listenersOf(nitro, name) : []
  const earlyRecords = keepEarlyRecords()

  function refresh(): void {
    const onlyWideEvents = (listener: Listener<KeepContext>): Listener<KeepContext> => context => context.context.kind === 'request' ? listener(context) : undefined
    state.listeners = {
      keep: [...listenersOf<KeepContext>(nitro, 'logbook:keep'), ...twinsOf<KeepContext>('evlog:emit:keep').map(onlyWideEvents)],
      enrich: [...listenersOf<EnrichContext>(nitro, 'logbook:enrich'), ...twinsOf<EnrichContext>('evlog:enrich')],
      drain: [...listenersOf<DrainContext>(nitro, 'logbook:drain'), ...twinsOf<DrainContext>('evlog:drain')],
    }
  }

  for (const method of ['hook', 'removeHook'] as const) {
    const original = hooks[method].bind(hooks)
    hooks[method] = (name, ...rest) => {
      const result = original(name, ...rest)
      if (!/^(?:logbook|evlog):/.test(name)) return result
      const known = state.listeners.drain
      refresh()
      const added = state.listeners.drain.filter(listener => !known.includes(listener))
      if (added.length) for (const context of earlyRecords()) deliver(added, context)
      return result
    }
  }
  refresh()
}
