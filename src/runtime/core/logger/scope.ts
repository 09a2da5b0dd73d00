import type { RequestSummary } from '../records/record'
import { state } from '../state'
import type { Fields } from '../values/fields'

/** The HTTP request and reply behind a scope. Each part is worked out only if a listener asks. */
export interface Exchange {
  summary: () => RequestSummary
  requestHeaders: () => Record<string, string>
  responseHeaders: () => Record<string, string>
  /** On hosts that freeze after a reply: keeps the host awake for a record that came late. */
  afterRecord?: () => void
  /** On the same hosts: keeps the host awake until background work ends. */
  keepAwake?: (work: Promise<unknown>) => void
}

/** What a record inherits from the work during which it is written. */
export interface Scope {
  source?: 'client'
  service?: string
  requestId?: string
  traceId?: string
  spanId?: string
  sessionId?: string
  traceFlags?: string
  traceState?: string
  exchange?: Exchange
  fields?: Fields
  /** The `user.id` of the request that started this work. */
  inheritedUserId?: unknown
  insideListener?: boolean
  noteEvent?: (name: string) => void
}

/** The shape of `AsyncLocalStorage`, which the core cannot import. */
export interface ScopeStorage {
  getStore: () => Scope | undefined
  run: <Argument, Result>(scope: Scope, task: (argument: Argument) => Result, argument: Argument) => Result
}

/** An h3 event, as far as logging cares. */
export interface RequestLike {
  context: object
}

export function currentScope(): Scope | undefined {
  return state.storage?.getStore()
}

export function scopeOf(event: RequestLike | undefined): Scope | undefined {
  return (event?.context as { logbook?: Scope } | undefined)?.logbook ?? currentScope()
}

export function runInScope<Argument, Result>(scope: Scope, task: (argument: Argument) => Result, argument: Argument): Result {
  return state.storage ? state.storage.run(scope, task, argument) : task(argument)
}
