import type { AuditAction } from '../catalog/registered'
import { currentScope, type RequestLike, type Scope, scopeOf } from '../logger/scope'
import { isoNow } from '../records/clock'
import { draftRecord, noteTruncation } from '../records/draft'
import { reportLostRecord, submitRecord } from '../records/record-path'
import { state } from '../state'
import { isFields, valueAt } from '../values/fields'
import { createBudget, snapshot } from '../values/snapshot'
import type { AuditSeverity } from './audit-catalog'
import { type AuditChange, diff } from './diff'

/** Who acted, or what was acted on. More fields may be added. */
export interface AuditParty {
  [field: string]: unknown
  type: string
  id: string
}

/** A party as a call names it: an id alone, or an object whose `type` may be left to the audit catalog. */
export type AuditPartyInput = string | number | { [field: string]: unknown, type?: string, id: string | number }

/** What `audit` takes. */
export interface AuditInput {
  actor: AuditPartyInput
  target: AuditPartyInput
  /** @default 'success' */
  outcome?: 'success' | 'failure' | 'denied'
  /** The entity before the action. Only the fields that differ from `after` are recorded. */
  before?: object | null
  after?: object | null
}

/** The `audit` field of an audit record. */
export interface AuditEntry {
  action: string
  actor: AuditParty
  target: AuditParty
  severity: AuditSeverity
  outcome: NonNullable<AuditInput['outcome']>
  changes: AuditChange[]
}

/** Who made a change, when, and in which request. */
export interface AuditStamp {
  at: string
  /** The request's `user.id`. */
  by?: string
  requestId?: string
  sessionId?: string
}

function toParty(copied: unknown, defaultType: string): AuditParty {
  const { type, id, ...rest } = isFields(copied) ? copied : { type: undefined, id: copied }
  return { type: String(type ?? defaultType), id: String(id ?? 'unknown'), ...rest }
}

export function recordAudit(action: string, input: AuditInput, scope: Scope | undefined): void {
  try {
    const definition = state.auditDefinitions.get(action)
    const outcome = input.outcome ?? 'success'
    const record = draftRecord('audit', outcome === 'success' ? 'info' : 'warn', scope)
    const [actor, target, before, after] = [input.actor, input.target, input.before, input.after].map((value) => {
      const budget = createBudget()
      const copied = snapshot(value, budget)
      noteTruncation(record, budget)
      return copied ?? undefined
    })
    record.audit = {
      action,
      actor: toParty(actor, definition?.actor ?? 'user'),
      target: toParty(target, definition?.target ?? 'unknown'),
      severity: definition?.severity ?? 'info',
      outcome,
      changes: diff(before, after),
    }
    submitRecord(record, scope)
  }
  catch (error) {
    reportLostRecord(error)
  }
}

/** Writes an `audit` record with the current request's ids. It is never sampled. */
export function audit(action: AuditAction, input: AuditInput): void {
  recordAudit(action, input, currentScope())
}

/** Who, when and which request: store it on a row to find the records behind a change later. */
export function auditStamp(event?: RequestLike): AuditStamp {
  const scope = scopeOf(event)
  const userId = valueAt(scope?.fields, ['user', 'id']) ?? scope?.inheritedUserId
  return {
    at: isoNow(),
    ...userId !== undefined && userId !== null && { by: String(userId) },
    ...scope?.requestId && { requestId: scope.requestId },
    ...scope?.sessionId && { sessionId: scope.sessionId },
  }
}
