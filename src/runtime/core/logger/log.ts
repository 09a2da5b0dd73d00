import { flushAll } from '../delivery/outlets'
import { getSettings } from '../options/settings'
import { addFields, draftRecord, noteTruncation } from '../records/draft'
import { isLevel, type Level } from '../records/levels'
import { notify } from '../records/notices'
import type { LogbookRecord } from '../records/record'
import { submitRecord } from '../records/record-path'
import { removeQueries, withoutQueries } from '../redaction/queries'
import { type Fields, isFields, mergeInto } from '../values/fields'
import { type Budget, createBudget, snapshot, snapshotFields } from '../values/snapshot'
import { createLog, type Log, type LogCall } from './create-log'
import { currentScope, type Scope } from './scope'

export function snapshotSources(sources: unknown[], budget: Budget): Fields {
  const fields = snapshotFields(sources[0], budget)
  for (let index = 1; index < sources.length; index++) mergeInto(fields, snapshotFields(sources[index], budget))
  return fields
}

export function draftLog(level: Level, call: LogCall, scope: Scope | undefined): LogbookRecord {
  const budget = createBudget()
  const record = draftRecord('log', level, scope)
  if (call.tag !== undefined) record.tag = snapshot(call.tag, budget) as string
  if (call.message !== undefined) record.message = snapshot(call.message, budget) as string
  if (call.sources.length) {
    const fields = snapshotSources(call.sources, budget)
    if (typeof fields.tag === 'string') delete fields.tag
    if (typeof fields.message === 'string' && call.message === undefined) {
      record.message = fields.message
      delete fields.message
    }
    // `log.error(error)` repeats the error's message.
    if (record.message && isFields(removeQueries(fields.error))) record.message = withoutQueries(record.message)
    addFields(record, fields)
  }
  noteTruncation(record, budget)
  return record
}

export function checkLevel(level: unknown): level is Level {
  if (!isLevel(level)) notify('level', `setLevel("${String(level)}") is ignored. Use trace, debug, info, warn, error or fatal.`)
  return isLevel(level)
}

/** Writes single `log` records, each with the current request's ids. */
export const log: Log = /* @__PURE__ */ createLog({
  levelOfTag: tag => getSettings().levels.get(tag),
  defaultLevel: () => getSettings().level,
  setDefaultLevel(level) {
    if (checkLevel(level)) getSettings().level = level
  },
  write(level, call) {
    const scope = currentScope()
    submitRecord(draftLog(level, call, scope), scope)
  },
  flush: () => flushAll(),
})
