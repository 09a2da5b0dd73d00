import type { WideLogger } from '../../core/logger/wide-logger'
import { observe } from '../../core/logger/observe'
import { forEachLevel, type Level } from '../../core/records/levels'
import { type Fields, mergeInto } from '../../core/values/fields'
import { recordError } from './capture-error'
import { encode } from './encode'
import { log } from './log'
import { traceparent } from './trace'

/** A page has no request to close, so each call writes a `log` record with the fields set so far. */
export function useLogger(): WideLogger {
  const fields: Fields = {}
  const logger = log.child(() => fields)
  let chosenLevel: Level | undefined

  function startSpan(name: string): (failure?: { error: unknown }) => void {
    const startedAt = performance.now()
    return failure => logger[failure ? 'error' : 'info'](name, { span: name, durationMs: Math.round(performance.now() - startedAt), ...failure })
  }

  return {
    ...forEachLevel(level => (first: unknown, second?: unknown) => logger[chosenLevel ?? level](first as string, second as object)),
    set: more => mergeInto(fields, Object(encode(more))),
    setLevel: level => void (chosenLevel = level),
    span: ((name: string, step?: () => unknown) => {
      const finish = startSpan(name)
      return step ? observe(step, finish) : { end: () => finish() }
    }) as WideLogger['span'],
    audit: action => logger.warn('logbook', `audit("${action}") was called in the browser, which cannot vouch for it. Call it on the server.`),
    async fork(name, work) {
      try {
        await work(useLogger())
      }
      catch (error) {
        recordError(error, { task: name })
      }
    },
    traceHeaders: () => ({ traceparent: traceparent() }),
    getContext: () => encode(fields),
  }
}
