import { AsyncLocalStorage } from 'node:async_hooks'
import { currentScope } from '../core/logger/scope'
import { state } from '../core/state'

/** The least that a request context holds. */
export interface BaseRequestContext {
  requestId: string
}

/** A value that follows one chain of async calls. */
export interface RequestContextStore<Context extends BaseRequestContext> {
  /** Runs `work`, and all that it starts, with a copy of `context` as the current one. */
  with: <Result>(context: Context, work: () => Result) => Result
  current: () => Context | undefined
  /** The id of the current context, or else of the request that Nitro is handling. */
  currentRequestId: () => string | undefined
  /** Changes the current context. Outside `with` it does nothing. */
  update: (patch: Partial<Context>) => void
}

const innermost = /* @__PURE__ */ new AsyncLocalStorage<BaseRequestContext>()

/** Makes a store for your own request context. The lifecycle wrappers take their `requestId` from it. */
export function createContext<Context extends BaseRequestContext>(): RequestContextStore<Context> {
  const storage = new AsyncLocalStorage<Context>()
  state.contextRequestId = () => innermost.getStore()?.requestId
  return {
    with(context, work) {
      const own = { ...context }
      return innermost.run(own, () => storage.run(own, work))
    },
    current: () => storage.getStore(),
    currentRequestId: () => storage.getStore()?.requestId ?? currentScope()?.requestId,
    update: patch => void Object.assign(storage.getStore() ?? {}, patch),
  }
}
