import { isInsideListener } from '../delivery/listener-scope'
import { consult, deliver, type Listeners } from '../delivery/listeners'
import type { Exchange, Scope } from '../logger/scope'
import { getSettings } from '../options/settings'
import { redactPath } from '../redaction/redact-paths'
import { state } from '../state'
import { put } from '../values/fields'
import { createBudget, snapshot } from '../values/snapshot'
import { noteTruncation } from './draft'
import { messageOf, notify } from './notices'
import type { DrainContext, EnrichContext, KeepContext, LogbookRecord } from './record'
import { serializeWithinCap } from './size-cap'

/** What an event's tags ask of the path. */
export interface Treatment {
  sampleRate: number
  redactPaths: string[][]
}

interface Passage {
  record: LogbookRecord
  scope: Scope | undefined
  treatment: Treatment | undefined
  listeners: Listeners
}

const NO_LISTENERS: Listeners = { keep: [], enrich: [], drain: [] }

/** Counts and reports a record that was lost to a fault in logging itself. */
export function reportLostRecord(error: unknown): void {
  state.counts.failed++
  notify('record', `A record could not be written (${state.counts.failed} so far): ${messageOf(error)}`)
}

function guarded(step: (passage: Passage) => void, passage: Passage): void {
  try {
    step(passage)
  }
  catch (error) {
    reportLostRecord(error)
  }
}

export function drainContext(record: LogbookRecord, exchange: Exchange | undefined): DrainContext {
  return exchange ? { event: record, request: exchange.summary(), headers: exchange.requestHeaders() } : { event: record }
}

/** Listeners may have added any value, or may still hold the record, so it is copied once more. */
function copyAfterListeners(record: LogbookRecord): LogbookRecord {
  const copy = {} as LogbookRecord
  for (const key of Object.keys(record)) {
    const budget = createBudget()
    const value = snapshot(record[key], budget)
    if (value !== undefined) put(copy, key, key === 'logbook' ? { ...value as object, ...copy.logbook } : value)
    noteTruncation(copy, budget)
  }
  return copy
}

function write(passage: Passage): void {
  const { redactor, print } = getSettings()
  const { listeners, treatment } = passage
  if (listeners.keep.length || listeners.enrich.length) passage.record = copyAfterListeners(passage.record)
  const { record } = passage
  const exchange = passage.scope?.exchange
  if (treatment) for (const path of treatment.redactPaths) redactPath(record.payload, path, 'mask')
  redactor?.record(record)
  const line = serializeWithinCap(record)
  state.counts.written++
  print?.(record, line)
  if (listeners !== NO_LISTENERS) state.onWritten?.(line, exchange)
  if (listeners.drain.length) deliver(listeners.drain, drainContext(record, exchange))
  exchange?.afterRecord?.()
}

function enrich(passage: Passage): void {
  if (!passage.listeners.enrich.length) return write(passage)
  let vetoed = false
  const context: EnrichContext = { ...drainContext(passage.record, passage.scope?.exchange), drop: () => void (vetoed = true) }
  if (passage.record.kind === 'request') context.response = { status: passage.record.status, headers: passage.scope?.exchange?.responseHeaders() }
  consult('enrich', passage.listeners.enrich, context, () => vetoed ? state.counts.vetoed++ : guarded(write, passage))
}

function applyRate(passage: Passage): void {
  const { record, treatment } = passage
  const { sampler } = getSettings()
  const rate = record.kind === 'event' ? treatment?.sampleRate ?? 1 : sampler.rates[record.level]
  if (rate < 1 && !sampler.mustKeep(record)) {
    if (Math.random() >= rate) return void state.counts.sampledOut++
    record.sampleRate = rate
  }
  enrich(passage)
}

function sample(passage: Passage): void {
  const { record, listeners } = passage
  if (record.kind === 'audit') return enrich(passage)
  if (!listeners.keep.length) return applyRate(passage)
  const context: KeepContext = { status: record.status, duration: record.durationMs, path: record.path, method: record.method, context: record, shouldKeep: false }
  consult('keep', listeners.keep, context, () => guarded(context.shouldKeep ? enrich : applyRate, passage))
}

/** The one way for every record: sample, enrich, redact, then the console and the drains. It never throws. */
export function submitRecord(record: LogbookRecord, scope: Scope | undefined, treatment?: Treatment): void {
  if (!getSettings().enabled) return
  const { keep, enrich, drain } = state.listeners
  const wouldLoop = keep.length + enrich.length + drain.length > 0 && (scope?.insideListener || isInsideListener())
  guarded(sample, { record, scope, treatment, listeners: wouldLoop ? NO_LISTENERS : state.listeners })
}
