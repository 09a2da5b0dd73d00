import { isThenable } from '../delivery/deadline'
import { currentScope, type Scope } from '../logger/scope'
import { addFields, draftRecord, noteTruncation } from '../records/draft'
import { isSafeId } from '../records/ids'
import type { Level } from '../records/levels'
import { messageOf, notify } from '../records/notices'
import type { LogbookRecord } from '../records/record'
import { submitRecord } from '../records/record-path'
import { removeQueries } from '../redaction/queries'
import { state } from '../state'
import { isFields } from '../values/fields'
import { type Budget, createBudget, snapshot, snapshotFields } from '../values/snapshot'
import { describeError, type ErrorDetails } from './describe-error'

/** What the caller knows about an error. */
export interface ErrorContext {
  requestId?: string
  [key: string]: unknown
}

/** Receives every error given to `captureError`. */
export type ErrorSink = (error: unknown, context: ErrorContext) => void

export function snapshotError(error: unknown, budget?: Budget): ErrorDetails {
  try {
    const described = describeError(error)
    // Readers of a record may rely on these being text, whatever was thrown or sent.
    for (const key of ['stack', 'why', 'fix', 'link'] as const) if (typeof described[key] !== 'string') described[key] = undefined
    if (typeof described.name !== 'string') described.name = 'Error'
    const details = snapshot(removeQueries(described), budget) as ErrorDetails
    // Causes that came from a browser are plain objects, which the copy did not take for errors.
    for (let cause = details.cause; isFields(cause); cause = cause.cause) removeQueries(cause)
    return details
  }
  catch {
    return { name: 'Error', message: 'A value that cannot be read was thrown' }
  }
}

export function draftError(error: unknown, context: unknown, scope: Scope | undefined, level: Level = 'error'): LogbookRecord {
  const budget = createBudget()
  const record = draftRecord('error', level, scope)
  record.error = snapshotError(error, budget)
  const fields = snapshotFields(context, budget)
  if (record.source === 'server' && isSafeId(fields.requestId)) {
    record.requestId = fields.requestId
    delete fields.requestId
  }
  addFields(record, fields)
  noteTruncation(record, budget)
  return record
}

export function recordError(error: unknown, context?: ErrorContext, scope: Scope | undefined = currentScope(), level?: Level): void {
  submitRecord(draftError(error, context, scope, level), scope)
}

function reportSinkFailure(error: unknown): void {
  notify('error-sink', `The error sink failed: ${messageOf(error)}`)
}

/** Writes an `error` record, tied to the current request, and tells the error sink if one is set. Never throws. */
export function captureError(error: unknown, context: ErrorContext = {}): void {
  recordError(error, context)
  try {
    const requestId = currentScope()?.requestId
    const result: unknown = state.errorSink?.(error, requestId ? { requestId, ...context } : context)
    if (isThenable(result)) result.then(undefined, reportSinkFailure)
  }
  catch (sinkError) {
    reportSinkFailure(sinkError)
  }
}

/** Sends captured errors to `sink` as well, such as an error tracker's SDK. Records are still written. */
export function setErrorSink(sink: ErrorSink): void {
  state.errorSink = sink
}
