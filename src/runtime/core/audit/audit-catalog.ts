import { type DefinitionCatalog, registerDefinitions } from '../errors/error-catalog'
import { state } from '../state'

/** How much an audited action matters. */
export type AuditSeverity = 'info' | 'low' | 'medium' | 'high' | 'critical'

/** One action worth auditing. */
export interface AuditDefinition {
  /** The type of actor to assume when a call names none. */
  actor?: string
  /** The type of target to assume when a call names none. */
  target?: string
  /** @default 'info' */
  severity?: AuditSeverity
  description?: string
}

/** The result of `defineAuditCatalog`. */
export type AuditCatalog<Prefix extends string = string, Entries = Record<string, AuditDefinition>> = DefinitionCatalog<Prefix, Entries>

/** Augment this with `{ billing: typeof billingAudit }` to type `audit('billing.refunded', ...)`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- filled by augmentation
export interface RegisteredAuditCatalogs {}

/** Declares audited actions by key. List the result under `audits` in `defineCatalog`, so that the server loads it. */
export function defineAuditCatalog<const Prefix extends string, const Entries extends Record<string, AuditDefinition>>(prefix: Prefix, entries: Entries): AuditCatalog<Prefix, Entries> {
  const catalog = { prefix, entries }
  registerDefinitions(state.auditDefinitions, catalog)
  return catalog
}
