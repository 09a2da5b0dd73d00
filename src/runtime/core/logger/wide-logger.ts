import { type AuditInput, recordAudit } from '../audit/audit'
import { checkFields } from '../catalog/check-fields'
import type { AuditAction, SettableFields } from '../catalog/registered'
import { recordError, snapshotError } from '../errors/capture-error'
import { isError } from '../errors/describe-error'
import { getSettings } from '../options/settings'
import { isoNow } from '../records/clock'
import { addNotes } from '../records/draft'
import { forEachLevel, isAtLeast, type Level } from '../records/levels'
import { reportLostRecord, submitRecord } from '../records/record-path'
import type { Fields } from '../values/fields'
import { cutText, MAX_STRING_LENGTH } from '../values/limits'
import { createBudget, snapshotFields } from '../values/snapshot'
import { type Caught, type LogCall, readArguments } from './create-log'
import { checkLevel, draftLog, snapshotSources } from './log'
import { type Span, startSpan, timeSpan } from './spans'
import { forkTask } from './task'
import { type TraceHeaders, traceHeadersFor } from './trace-context'
import type { WideEvent } from './wide-event'

/** Adds a message to the wide event's `logs`, and merges any fields as `set` does. An Error becomes its `error`. */
export interface WideLogMethod {
  (message: string | Error, fields?: SettableFields): void
  <Value>(error: Caught<Value>, fields?: SettableFields): void
  (fields: SettableFields, message?: string): void
}

/** Gathers what is known about one request or task into a single record. */
export interface WideLogger extends Record<Level, WideLogMethod> {
  /** Adds fields, copied as they are now. Objects merge at every depth; arrays and scalars replace. */
  set: (fields: SettableFields) => void
  /** Fixes the record's level, whatever its status and messages. */
  setLevel: (level: Level) => void
  /** Times a step: all of `step`, or up to `end()`. */
  span: {
    (name: string): Span
    <Result>(name: string, step: () => Result): Result
  }
  /** Writes an `audit` record with this request's ids. */
  audit: (action: AuditAction, input: AuditInput) => void
  /** Runs background work in a `task` record of its own, linked to this one. A failure is recorded, not thrown. */
  fork: (name: string, work: (logger: WideLogger) => unknown) => Promise<void>
  /** The headers that continue this trace in a call to another service. */
  traceHeaders: () => TraceHeaders
  /** A copy of the fields set so far, with the ids. */
  getContext: () => Fields
}

function writeAlone(wide: WideEvent, level: Level, call: LogCall): void {
  const record = draftLog(level, call, wide)
  if (wide.requestId) addNotes(record, { late: true })
  submitRecord(record, wide)
}

function set(wide: WideEvent, fields: unknown): void {
  if (getSettings().isDevelopment) checkFields(fields, wide)
  if (wide.isClosed) return writeAlone(wide, 'info', { sources: [fields] })
  const budget = createBudget()
  wide.merge(snapshotFields(fields, budget), budget)
}

function write(wide: WideEvent, level: Level, first: unknown, second: unknown): void {
  const failure = isAtLeast(level, 'error') ? [first, second].find(isError) : undefined
  if (failure && wide.isClosed) return recordError(failure, first === failure ? second as Fields : undefined, wide, level)
  const call = readArguments(first === failure ? undefined : first, second === failure ? undefined : second)
  if (!failure && !isAtLeast(level, getSettings().level)) return
  if (wide.isClosed) return writeAlone(wide, level, call)
  const budget = createBudget()
  if (failure) wide.error = snapshotError(failure, budget)
  if (isAtLeast(level, wide.raisedLevel)) wide.raisedLevel = level
  if (call.message !== undefined) {
    const message = typeof first === 'string' && typeof second === 'string' ? `[${first}] ${second}` : call.message
    wide.append(wide.logs ??= [], { level, message: cutText(message, MAX_STRING_LENGTH), timestamp: isoNow() })
  }
  wide.merge(snapshotSources(call.sources, budget), budget)
}

/** The public face of a wide event. Its methods are closures, so they can be passed around and destructured. */
export function loggerFor(wide: WideEvent): WideLogger {
  if (wide.logger) return wide.logger
  const { trace, debug, info, warn, error, fatal } = forEachLevel(level => (first: unknown, second?: unknown): void => {
    try {
      write(wide, level, first, second)
    }
    catch (fault) {
      reportLostRecord(fault)
    }
  })
  return wide.logger = {
    trace, debug, info, warn, error, fatal,
    set: fields => set(wide, fields),
    setLevel: level => void (checkLevel(level) && (wide.chosenLevel = level)),
    span: ((name: string, step?: () => unknown) => step ? timeSpan(wide, name, step) : startSpan(wide, name)) as WideLogger['span'],
    audit: (action, input) => recordAudit(action, input, wide),
    fork: (name, work) => forkTask(wide, name, work),
    traceHeaders: () => traceHeadersFor(wide),
    getContext: () => snapshotFields({ ...wide.fields, requestId: wide.requestId, traceId: wide.traceId, spanId: wide.spanId, sessionId: wide.sessionId }),
  }
}
