import { recordError } from '../errors/capture-error'
import { type RequestLike, type Scope, scopeOf } from '../logger/scope'
import { draftRecord, noteTruncation } from '../records/draft'
import type { LogbookRecord } from '../records/record'
import { submitRecord } from '../records/record-path'
import { state } from '../state'
import { createBudget, snapshot, snapshotFields } from '../values/snapshot'
import { checkEmit } from './check-emit'
import { type EventEntry, mergeCatalogs } from './connect'
import type { Emitter } from './define-catalog'
import type { AppSchemas } from './registered'

export function countHits(entry: EventEntry, side: 'client' | 'server', count: number = 1): void {
  entry.hits[side] += count
  entry.hits.lastSeenAt = Date.now()
  state.onHit?.(entry, side, count)
}

/** Counts a valid event for coverage and begins its record. */
export function draftEvent(entry: EventEntry, output: unknown, scope: Scope | undefined): LogbookRecord {
  const budget = createBudget()
  const record = draftRecord('event', entry.tags.level ?? 'info', scope)
  countHits(entry, record.source)
  record.name = entry.name
  record.payload = snapshot(output, budget) ?? null
  if (entry.meta) record.meta = snapshotFields(entry.meta, budget)
  noteTruncation(record, budget)
  return record
}

export function recordEvent(entry: EventEntry, output: unknown, scope: Scope | undefined): void {
  scope?.noteEvent?.(entry.name)
  submitRecord(draftEvent(entry, output, scope), scope, entry.treatment)
}

function emit(name: string, input: unknown, scope: Scope | undefined): Promise<void> | undefined {
  const checked = checkEmit(state.catalogs ??= mergeCatalogs([]), name, input)
  if (checked.error) {
    const { reason, issues } = checked.error
    recordError(checked.error, { event: name, reason, issues }, scope)
    return undefined
  }
  if (checked.entry.tags.side !== 'server' && state.leaveToBrowser?.(name, scope)) return undefined
  recordEvent(checked.entry, checked.output, scope)
  return checked.entry.insides?.publish(name, checked.output)
}

/** Emits the app's declared events. On the server they belong to the request of `event`, or else to the current one. */
export function useCatalog(event?: RequestLike): Emitter<AppSchemas> {
  // Looked up at each emit: an emitter kept in a module must not stay tied to the request that first made it.
  return {
    emit: (name, payload) => void emit(name as string, payload, scopeOf(event)),
    emitAsync: async (name, payload) => emit(name as string, payload, scopeOf(event)),
  }
}
