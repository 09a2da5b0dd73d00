import { runInScope, type Scope } from '../logger/scope'
import { state } from '../state'

// What a listener logs must not come back to it, so listeners and all that they start run in this scope.
const LISTENER_SCOPE: Scope = { insideListener: true }

export function isInsideListener(): boolean {
  return state.listenerDepth > 0 || state.storage?.getStore()?.insideListener === true
}

/** Runs `task` as a listener: what it logs goes to the console alone, and what it prints is not captured. */
export function runAsListener<Result, Argument = undefined>(task: (argument: Argument) => Result, argument?: Argument): Result {
  state.listenerDepth++
  try {
    return runInScope(LISTENER_SCOPE, task, argument as Argument)
  }
  finally {
    state.listenerDepth--
  }
}
