import type { ErrorContext } from '../../core/errors/capture-error'
import { describeError } from '../../core/errors/describe-error'
import type { ProcessState } from '../../core/state'
import { attempt, submit } from './client'
import { encode } from './encode'

/** Errors already recorded, so that one which several handlers see, or which is captured and rethrown, counts once. */
export const recorded = /* @__PURE__ */ new WeakSet<object>()

export function recordError(error: unknown, context?: ErrorContext): void {
  recorded.add(Object(error))
  attempt(() => submit({ kind: 'error', error: encode(describeError(error)), fields: encode(context) }))
}

export function captureError(error: unknown, context: ErrorContext = {}): void {
  recordError(error, context)
  // Read by its key: the core's state is in the bundle only if the app calls `setErrorSink`.
  attempt(() => (globalThis as unknown as Record<symbol, ProcessState | undefined>)[Symbol.for('nuxt-logbook.state.v1')]?.errorSink?.(error, context))
}
