import { either, flag, objectOf, oneOf, type Rule, text } from './rules'

/** Where records are kept for the inspector. */
export interface StoreOptions {
  driver: 'sqlite' | 'clickhouse'
}

/** Who may open `/_logbook` in production. */
export interface InspectorOptions {
  /** The secret that the API takes as `Authorization: Bearer`. */
  token?: string
}

export const storeRule: Rule = either(oneOf(false), objectOf({ driver: oneOf('sqlite', 'clickhouse') }))

export const inspectorRule: Rule = either(flag, objectOf({ token: text }))
