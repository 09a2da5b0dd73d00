import { assertValid, flag, objectOf } from '../../core/options/rules'
import type { EnrichContext } from '../../core/records/record'
import { type Fields, isFields } from '../../core/values/fields'

/** What every built-in enricher takes. */
export interface EnricherOptions {
  /** Replaces what the app has set under the same field. Otherwise the app's values win. @default false */
  overwrite?: boolean
}

/** A listener for `logbook:enrich`. */
export type Enricher = (context: EnrichContext) => void

/** Makes an enricher that puts what `describe` finds under one field, and adds nothing if it finds nothing. */
export function defineEnricher(field: string, options: EnricherOptions, describe: (context: EnrichContext) => Fields | undefined): Enricher {
  assertValid(objectOf({ overwrite: flag }), options, `${field} enricher`)
  return (context) => {
    const found = Object.entries(describe(context) ?? {}).filter(([, value]) => value !== undefined)
    if (!found.length) return
    const existing = options.overwrite ? undefined : context.event[field]
    if (existing === undefined || isFields(existing)) context.event[field] = { ...Object.fromEntries(found), ...existing }
  }
}
