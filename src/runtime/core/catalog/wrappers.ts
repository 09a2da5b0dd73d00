import { captureError } from '../errors/capture-error'
import { isAbortError } from '../errors/parse-error'
import { currentScope } from '../logger/scope'
import { elapsedSince } from '../records/clock'
import { createUuid } from '../records/ids'
import { messageOf } from '../records/notices'
import { type SchemaMap, shapeOf } from '../schemas/schema'
import { state } from '../state'
import type { Fields } from '../values/fields'
import type { Emitter } from './define-catalog'

/** The three events that tell of one kind of work. */
export interface LifecycleEvents<Map> {
  started: keyof Map
  succeeded: keyof Map
  failed: keyof Map
}

/** More fields for each of the three events. */
export interface LifecyclePayloads<Args extends unknown[], Result> {
  start?: (...args: Args) => Fields
  success?: (result: Result, ...args: Args) => Fields
  failure?: (error: unknown, ...args: Args) => Fields
}

/** Wraps an async function so that each call emits `started`, and then `succeeded` or `failed`. */
export type LifecycleWrapper = <Args extends unknown[], Result>(name: string, work: (...args: Args) => Promise<Result>, payloadFor?: LifecyclePayloads<Args, Result>) => (...args: Args) => Promise<Result>

/** What `createWrappers` takes. */
export interface WrapperOptions<Map extends SchemaMap> {
  catalog: Emitter<Map> & { schemas: Map }
  procedure: LifecycleEvents<Map>
  job: LifecycleEvents<Map>
}

function createWrapper<Map extends SchemaMap>(catalog: WrapperOptions<Map>['catalog'], events: LifecycleEvents<Map>, subject: 'procedure' | 'job'): LifecycleWrapper {
  function emit(event: keyof Map, offered: Fields, more: () => Fields | undefined): void {
    try {
      // A strict schema refuses fields that it did not ask for.
      const shape = shapeOf(catalog.schemas[event])
      const wanted = Object.entries(offered).filter(([key]) => !shape || Object.hasOwn(shape, key))
      catalog.emit(event, { ...Object.fromEntries(wanted), ...more() } as never)
    }
    catch (error) {
      // A fault in the telling must not change the work's result.
      captureError(error)
    }
  }

  return (name, work, payloadFor = {}) => async function (this: unknown, ...args) {
    const requestId = state.contextRequestId?.() ?? currentScope()?.requestId ?? createUuid()
    const common = { requestId, name, [subject]: name, [`${subject}Name`]: name }
    const startedAt = performance.now()
    const duration = (): number => Math.round(elapsedSince(startedAt))
    emit(events.started, common, () => payloadFor.start?.(...args))
    try {
      const result = await work.apply(this, args)
      emit(events.succeeded, { ...common, durationMs: duration() }, () => payloadFor.success?.(result, ...args))
      return result
    }
    catch (error) {
      const { name: errorName = 'Error', code = errorName } = Object(error)
      const failure = { durationMs: duration(), error: messageOf(error), errorMessage: messageOf(error), errorName, errorKind: errorName, errorCode: String(code), aborted: isAbortError(error) }
      emit(events.failed, { ...common, ...failure }, () => payloadFor.failure?.(error, ...args))
      throw error
    }
  }
}

/** Makes wrappers that time procedures and jobs. Each event gets those of the known fields that its schema declares. */
export function createWrappers<Map extends SchemaMap>({ catalog, procedure, job }: WrapperOptions<Map>): { withProcedureEvents: LifecycleWrapper, withJobEvents: LifecycleWrapper } {
  return { withProcedureEvents: createWrapper(catalog, procedure, 'procedure'), withJobEvents: createWrapper(catalog, job, 'job') }
}
