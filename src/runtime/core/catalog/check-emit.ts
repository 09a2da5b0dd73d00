import { validate } from '../schemas/schema'
import { type CatalogError, mismatchError, unknownEventError } from './catalog-error'
import type { ConnectedCatalogs, EventEntry } from './connect'

export type CheckedEmit = { entry: EventEntry, output: unknown, error?: undefined } | { error: CatalogError }

/** Validates one emit of `useCatalog()`. It throws if `onInvalid` says so; an error that it returns holds no values. */
export function checkEmit(catalogs: ConnectedCatalogs, name: string, input: unknown): CheckedEmit {
  const throws = catalogs.onInvalid === 'throw'
  const entry = catalogs.events.get(name)
  const parsed = entry && (entry.insides?.parse(name, input) ?? validate(entry.schema, input))
  if (entry && parsed && !parsed.issues) return { entry, output: parsed.value }
  const error = parsed?.issues ? mismatchError(name, parsed.issues, throws ? parsed.messages : undefined) : unknownEventError(String(name), catalogs.events.keys())
  if (throws) throw error
  return { error }
}
