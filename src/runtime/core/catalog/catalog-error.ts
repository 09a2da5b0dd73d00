import { formatPath, type SchemaIssue } from '../schemas/schema'
import { suggest } from '../values/suggest'

/** Thrown by an emit whose name or payload the catalog does not allow. */
export class CatalogError extends Error {
  override name = 'CatalogError'

  constructor(message: string, readonly reason: 'unknown_event' | 'schema_mismatch', readonly eventName: string, readonly issues: SchemaIssue[] = []) {
    super(message)
  }
}

export function unknownEventError(name: string, known: Iterable<string>): CatalogError {
  const nearest = suggest(name, known)
  return new CatalogError(`Unknown event "${name}". ${nearest ? `Did you mean "${nearest}"?` : 'Add it to the catalog first.'}`, 'unknown_event', name)
}

/** Without `messages`, the text names only paths and codes, and so can hold no value. */
export function mismatchError(name: string, issues: SchemaIssue[], messages?: string[]): CatalogError {
  const faults = issues.slice(0, 10).map((issue, index) => `${formatPath(issue)}: ${messages?.[index] ?? issue.code}`)
  return new CatalogError(`Invalid payload for event "${name}": ${faults.join('; ')}`, 'schema_mismatch', name, issues)
}
