import type { Level } from '../records/levels'
import { levelRule, type LoggerOptions, loggerRules } from './logger-options'
import { either, flag, listOf, matching, numberFrom, objectOf, oneOf, recordOf, type Rule, text } from './rules'
import { type InspectorOptions, inspectorRule, type StoreOptions, storeRule } from './store-options'

/** The route that browsers send their batches to. */
export interface IngestOptions {
  /** Under `app.baseURL`. Fixed at build. @default '/api/_logbook/ingest' */
  path?: string
  /** Other origins that may send, such as `https://*.example.com`. The app's own always may. */
  origins?: string[]
  /** @default 1048576 */
  maxBytes?: number
  /** Items in one batch. @default 1000 */
  maxEvents?: number
  /** Items a minute from one client address, or `false` for no limit. @default 10000 */
  rateLimit?: number | false
}

/** What runs in the browser. */
export interface ClientOptions {
  /** @default true */
  enabled?: boolean
  /** Where batches go. @default the app's ingest route */
  endpoint?: string
  /** Ships the catalog and its validator to the browser in production. Fixed at build. @default false */
  validate?: boolean
  /** Also prints each item in the browser's console. @default true in development */
  console?: boolean
  /** @default { size: 50, intervalMs: 1000 } */
  batch?: { size?: number, intervalMs?: number }
  /** Records uncaught errors. Fixed at build. @default true */
  errors?: boolean
  /** Emits `logbook.route_changed` and `logbook.app_ready`. Fixed at build. @default false */
  routes?: boolean
  /** Emits `logbook.web_vital`. Fixed at build. @default false */
  webVitals?: boolean
  /** Switches on `data-track` and its kin, and `v-track`. `shortcuts` maps keys such as `mod+s` to events. Fixed at build. @default false */
  interactions?: boolean | { shortcuts?: Record<string, string> }
  /** Holds everything in memory until `setConsent` is called. @default false */
  consent?: boolean
  /** Adds `traceparent` to calls to the app's own origin, and to any origins listed. @default true */
  trace?: boolean | string[]
  /** Sends only how often each event fired: no payloads, logs or errors. Fixed at build. @default false */
  tally?: boolean
}

/** The options of the server side, which `nuxt-logbook/nitro` takes too. */
export interface ServerOptions extends LoggerOptions {
  /** The catalog file, relative to the layer that names it. Fixed at build. @default 'shared/catalog.ts' */
  catalog?: string
  /** What `useCatalog().emit` does with a bad name or payload. @default 'throw' in development and tests, else 'report' */
  onInvalid?: 'throw' | 'report'
  /** Globs of the only paths that get a request record. */
  include?: string[]
  /** Globs of paths that get no request record. */
  exclude?: string[]
  /** A service name for the paths that match each glob. The first match wins. */
  routes?: Record<string, { service: string }>
  /** Finds the current request without an `event` argument. @default true */
  asyncContext?: boolean
  /** Turns `console.log` and its kin on the server into `log` records. @default false */
  captureOutput?: boolean
  /** Levels whose `log` calls are removed from production builds. Fixed at build. */
  strip?: Level[]
  ingest?: IngestOptions | false
  store?: StoreOptions | false
  inspector?: InspectorOptions | boolean
}

/** The `logbook` key of `nuxt.config`. */
export interface ModuleOptions extends ServerOptions {
  client?: ClientOptions
}

const pathGlobs: Rule = listOf(matching(/^[/*]/, 'a glob that starts with "/" or "*"'))
const origins: Rule = listOf(matching(/^(?:\*|[a-z][a-z\d+.-]*:\/\/[^/]+)$/, 'an origin with no path, such as "https://example.com"'))

export const serverRules: Record<keyof ServerOptions, Rule> = {
  ...loggerRules,
  catalog: text,
  onInvalid: oneOf('throw', 'report'),
  include: pathGlobs,
  exclude: pathGlobs,
  routes: recordOf(objectOf({ service: text })),
  asyncContext: flag,
  captureOutput: flag,
  strip: listOf(levelRule),
  ingest: either(oneOf(false), objectOf({
    path: matching(/^(?:\/[\w.~-]+)+$/, 'a path such as "/api/_logbook/ingest"'),
    origins,
    maxBytes: numberFrom(1),
    maxEvents: numberFrom(1),
    rateLimit: either(oneOf(false), numberFrom(1)),
  })),
  store: storeRule,
  inspector: inspectorRule,
}

export const clientRule: Rule = objectOf({
  enabled: flag,
  endpoint: matching(/^(?:$|\/|https?:\/\/)/, 'a path or an http(s) URL'),
  validate: flag,
  console: flag,
  batch: objectOf({ size: numberFrom(1, 1000), intervalMs: numberFrom(0, 3_600_000) }),
  errors: flag,
  routes: flag,
  webVitals: flag,
  interactions: either(flag, objectOf({ shortcuts: recordOf(text) })),
  consent: flag,
  trace: either(flag, origins),
  tally: flag,
} satisfies Record<keyof ClientOptions, Rule>)
