import { AsyncLocalStorage } from 'node:async_hooks'
import type { Scope, ScopeStorage } from '../core/logger/scope'
import { state } from '../core/state'

/** Lets `log`, `useLogger()` and `useCatalog()` find the current request across `await`. */
export function enableAsyncScope(): void {
  state.storage ??= new AsyncLocalStorage<Scope>() as ScopeStorage
}
