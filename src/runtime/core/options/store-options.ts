import { isFields } from '../values/fields'
import { either, flag, listOf, matching, numberFrom, objectOf, oneOf, problemsWith, type Rule, text } from './rules'

/** One file on the app's own machine. */
export interface SqliteStoreOptions {
  driver: 'sqlite'
  /** Relative to the project in development, and to the working directory in production. @default '.data/logbook/store.sqlite' */
  path?: string
  /** The oldest records go once either limit is passed. @default { days: 7, megabytes: 1024 } */
  retention?: { days?: number, megabytes?: number }
}

/** How to reach a ClickHouse table over HTTP. */
export interface ClickHouseTableOptions {
  /** Such as `https://clickhouse.example.com:8443`. */
  url?: string
  /** @default 'default' */
  username?: string
  password?: string
  /** It must exist. @default the user's default database */
  database?: string
  /** Created if it is missing. @default 'logbook' */
  table?: string
  /** The TTL that the table is created with. @default { days: 30 } */
  retention?: { days?: number }
}

/** A ClickHouse server that any number of instances share. */
export interface ClickHouseStoreOptions extends ClickHouseTableOptions {
  driver: 'clickhouse'
}

/** Where records are kept for the inspector. `driver` is fixed at build. */
export type StoreOptions = SqliteStoreOptions | ClickHouseStoreOptions

/** Who may open `/_logbook`. */
export interface InspectorOptions {
  /** In production: the secret that the page asks for, and that the API takes as `Authorization: Bearer`. */
  token?: string
  /** In development: host names besides `localhost`, IP addresses and Vite's `allowedHosts`. A leading dot allows subdomains. */
  allowedHosts?: string[]
}

export const SQLITE_DEFAULTS = { path: '.data/logbook/store.sqlite', retention: { days: 7, megabytes: 1024 } }
export const CLICKHOUSE_DEFAULTS = { url: '', username: '', password: '', database: '', table: 'logbook', retention: { days: 30 } }

const MAX_DAYS = 3650

export const clickHouseTableRules: Record<keyof ClickHouseTableOptions, Rule> = {
  url: matching(/^(?:$|https?:\/\/\S+$)/, 'an http(s) URL'),
  username: text,
  password: text,
  database: text,
  table: matching(/^[a-z_]\w*$/i, 'a name of letters, digits and "_" (give the database as `database`)'),
  retention: objectOf({ days: { expects: `a whole number from 1 to ${MAX_DAYS}`, accepts: days => Number.isInteger(days) && numberFrom(1, MAX_DAYS).accepts(days) } }),
}

const driverRule: Rule = oneOf('sqlite', 'clickhouse')

const rulesByDriver: Record<StoreOptions['driver'], Rule> = {
  sqlite: objectOf({ driver: driverRule, path: matching(/\S/, 'the path of a file'), retention: objectOf({ days: numberFrom(0.01, MAX_DAYS), megabytes: numberFrom(1) }) }),
  clickhouse: objectOf({ driver: driverRule, ...clickHouseTableRules }),
}

export const storeRule: Rule = either(oneOf(false), {
  expects: 'an object with a `driver`',
  accepts: isFields,
  inspect(value, key) {
    const { driver = null } = value as Partial<StoreOptions>
    return driverRule.accepts(driver) ? problemsWith(rulesByDriver[driver!], value, key) : problemsWith(driverRule, driver, `${key}.driver`)
  },
})

export const inspectorRule: Rule = either(flag, objectOf({
  token: text,
  allowedHosts: listOf(matching(/^[\w.-]+$/, 'a host name with no scheme or port, such as "shop.test"')),
}))
