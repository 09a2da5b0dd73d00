import { readFileSync } from 'node:fs'
import { defu } from 'defu'
import { join } from 'pathe'
import { DEFAULT_MAX_EVENTS } from '../runtime/core/catalog/event-batch'
import type { ModuleOptions, ServerOptions } from '../runtime/core/options/module-options'
import type { BrowserConfig, ServerConfig } from '../runtime/core/options/runtime-config'
import { DEFAULT_SLOW_MS } from '../runtime/core/options/settings'
import { CLICKHOUSE_DEFAULTS, SQLITE_DEFAULTS, type StoreOptions } from '../runtime/core/options/store-options'
import { forEachLevel } from '../runtime/core/records/levels'
import type { Fields } from '../runtime/core/values/fields'
import { MEBIBYTE } from '../runtime/core/values/units'

export interface Project {
  isDevelopment: boolean
  isTest: boolean
}

export function ingestPathOf({ ingest }: ServerOptions): string | undefined {
  return ingest === false ? undefined : ingest?.path ?? '/api/_logbook/ingest'
}

export function readPackage(rootDir: string): { name?: string, version?: string } {
  try {
    const { name, version } = JSON.parse(readFileSync(join(rootDir, 'package.json'), 'utf8').replace(/^\uFEFF/, ''))
    return { name, version }
  }
  catch {
    return {}
  }
}

function storeConfig(store: StoreOptions | false): StoreOptions | false {
  return store && defu(store, structuredClone(store.driver === 'sqlite' ? SQLITE_DEFAULTS : CLICKHOUSE_DEFAULTS)) as StoreOptions
}

export function createServerConfig(options: ServerOptions, { isDevelopment, isTest }: Project): ServerConfig {
  const { ingest = {}, inspector = isDevelopment, redact = {} } = options
  return {
    enabled: options.enabled ?? true,
    env: { service: options.env?.service ?? '', environment: options.env?.environment ?? '', version: options.env?.version ?? '' },
    level: options.level ?? (isDevelopment ? 'debug' : 'info'),
    levels: options.levels ?? {},
    console: options.console ?? (isDevelopment ? 'pretty' : 'json'),
    sampling: { rates: forEachLevel(level => options.sampling?.rates?.[level] ?? 100), keep: options.sampling?.keep ?? [] },
    slowMs: options.slowMs ?? DEFAULT_SLOW_MS,
    redact: redact && { keys: redact.keys ?? [], paths: redact.paths ?? [], patterns: redact.patterns ?? [] },
    onInvalid: options.onInvalid ?? (isDevelopment || isTest ? 'throw' : 'report'),
    include: [...new Set(options.include)],
    exclude: [...new Set(options.exclude)],
    routes: options.routes ?? {},
    asyncContext: options.asyncContext ?? true,
    captureOutput: options.captureOutput ?? false,
    ingest: ingest && { origins: ingest.origins ?? [], maxBytes: ingest.maxBytes ?? MEBIBYTE, maxEvents: ingest.maxEvents ?? DEFAULT_MAX_EVENTS, rateLimit: ingest.rateLimit ?? 10_000 },
    store: storeConfig(options.store ?? (isDevelopment && { driver: 'sqlite' })),
    inspector: inspector && defu(inspector === true ? {} : inspector, { token: '', allowedHosts: [] }),
  }
}

/**
 * Puts the options that the user set into `runtimeConfig`. The defaults stay out, because
 * Nitro looks up two environment variables for each key there on every page that it renders.
 */
export function exposeOptions(runtimeConfig: Fields, options: ServerOptions, config: ServerConfig): void {
  const given = Object.entries(options).filter(([key]) => key in config)
  // Through JSON, since Nitro would turn each undefined into an empty string.
  runtimeConfig.logbook = defu(runtimeConfig.logbook as object, JSON.parse(JSON.stringify(Object.fromEntries(given))))
}

/** Picked key by key: all of it reaches every visitor. */
export function createBrowserConfig({ client = {} }: ModuleOptions, server: ServerConfig, { isDevelopment }: Project): BrowserConfig {
  return {
    enabled: server.enabled && (client.enabled ?? true),
    endpoint: client.endpoint ?? '',
    console: client.console ?? isDevelopment,
    batch: { size: client.batch?.size ?? 50, intervalMs: client.batch?.intervalMs ?? 1000 },
    consent: client.consent ?? false,
    trace: client.trace ?? true,
    level: server.level,
    levels: server.levels,
  }
}
