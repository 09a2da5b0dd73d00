import type { SettableFields } from '../catalog/registered'
import { createUuid } from '../records/ids'
import type { Level } from '../records/levels'
import { recordedPath } from '../redaction/queries'
import { valueAt } from '../values/fields'
import { currentScope, type RequestLike, scopeOf } from './scope'
import { closeTask, openTask } from './task'
import { WideEvent } from './wide-event'
import { loggerFor, type WideLogger } from './wide-logger'

/** A wide event made by hand. */
export interface ManualLogger extends WideLogger {
  /** Merges any last fields and writes the record. Only the first call does. */
  emit: (fields?: SettableFields) => void
}

/** The request that `createRequestLogger` describes. */
export interface RequestLoggerOptions {
  method?: string
  path?: string
  /** @default a fresh id */
  requestId?: string
}

export function levelOfStatus(status: number): Level {
  return status >= 500 ? 'error' : status >= 400 ? 'warn' : 'info'
}

/** Lifts a field that the user set onto the head of the record, if it is of the type that the head needs. */
function takeField(wide: WideEvent, key: string, type: 'string' | 'number'): unknown {
  const value = valueAt(wide.fields, [key])
  if (typeof value !== type) return undefined
  Reflect.deleteProperty(wide.fields!, key)
  return value
}

function manualLogger(wide: WideEvent, close: () => void): ManualLogger {
  const logger = loggerFor(wide)
  return {
    ...logger,
    emit(fields) {
      if (fields) logger.set(fields)
      if (!wide.isClosed) close()
    },
  }
}

/** Starts the wide event of a script or job. `emit()` writes it as a `task` record, named by its `name` field. */
export function createLogger(fields?: SettableFields): ManualLogger {
  const task = openTask(currentScope())
  const logger = manualLogger(task, () => closeTask(task, takeField(task, 'name', 'string') as string | undefined))
  if (fields) logger.set(fields)
  return logger
}

/** Starts the wide event of a request that no framework handles. `emit({ status })` writes it. */
export function createRequestLogger({ method, path, requestId = createUuid() }: RequestLoggerOptions = {}): ManualLogger {
  const wide = new WideEvent('request', currentScope())
  wide.requestId = requestId
  return manualLogger(wide, () => {
    const status = takeField(wide, 'status', 'number') as number | undefined ?? (wide.error ? 500 : 200)
    const head = { ...method && { method }, ...path && { path: recordedPath(path) }, status }
    wide.close({ head, outcome: status >= 400 ? 'error' : 'ok', level: levelOfStatus(status) })
  })
}

/**
 * The logger of the current request or task. `service` renames the service on its records.
 * Outside both, each call on it writes a record of its own.
 */
export function useLogger(event?: RequestLike, service?: string): WideLogger {
  let wide = scopeOf(event) as WideEvent | undefined
  if (!wide?.kind) {
    wide = openTask(wide)
    wide.isClosed = true
  }
  if (service) wide.service = service
  return loggerFor(wide)
}
