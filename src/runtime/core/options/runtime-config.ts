import type { Level } from '../records/levels'
import type { IngestOptions, ServerOptions } from './module-options'
import type { InspectorOptions } from './store-options'

export const INSPECTOR_ROUTE = '/_logbook'

/** The server's options with their defaults. Every key is present, since an environment variable can only override one that is. */
export interface ServerConfig extends Required<Omit<ServerOptions, 'catalog' | 'strip' | 'ingest' | 'inspector'>> {
  ingest: Required<Omit<IngestOptions, 'path'>> | false
  inspector: Required<InspectorOptions> | false
}

/** `runtimeConfig.public.logbook`. */
export interface BrowserConfig {
  enabled: boolean
  endpoint: string
  console: boolean
  batch: { size: number, intervalMs: number }
  consent: boolean
  trace: boolean | string[]
  level: Level
  levels: Record<string, Level>
}

/** What the build tells the server. */
export interface BuildFacts {
  /** The config as built. `runtimeConfig` and the environment override it. */
  config: ServerConfig
  /** The app's `package.json`: the last resort for `env.service` and `env.version`. */
  app: { name?: string, version?: string }
  /** Globs of the routes that write no wide event. */
  ownPaths: string[]
  /** Page templates with the sources of their patterns, best match first. Absent when the app has no `pages/`. */
  pages?: [template: string, pattern: string, flags: string][]
  /** `server` runs on; `edge` may do nothing outside a request; `function` freezes between requests. */
  host: 'server' | 'bun' | 'edge' | 'function'
  callsEvlogHooks: boolean
}
