import type { AuditDefinition } from './audit/audit-catalog'
import type { ConnectedCatalogs, EventEntry } from './catalog/connect'
import type { LineWriter } from './console/stdout'
import type { Listeners } from './delivery/listeners'
import type { Outlet } from './delivery/outlets'
import type { ErrorSink } from './errors/capture-error'
import type { ErrorDefinition } from './errors/error-catalog'
import type { Exchange, Scope, ScopeStorage } from './logger/scope'
import type { Settings } from './options/settings'

/** All that every copy of this package in one process has to agree on. */
export interface ProcessState {
  settings?: Settings
  storage?: ScopeStorage
  listeners: Listeners
  /** Above zero while a listener or the printer is on the stack. */
  listenerDepth: number
  outlets: Set<Outlet>
  /** Records that wait for an async listener, each as the function that sends it on. */
  waiting: Set<() => void>
  /** Promises of drain listeners that have not settled. */
  delivering: Set<Promise<unknown>>
  counts: { written: number, sampledOut: number, vetoed: number, failed: number, listenerFailures: number }
  notices: Map<string, number>
  stdout?: LineWriter
  catalogs?: ConnectedCatalogs
  errorDefinitions: Map<string, ErrorDefinition>
  auditDefinitions: Map<string, AuditDefinition>
  errorSink?: ErrorSink
  /** Set while a server starts: hears of each record that drains may have. */
  onWritten?: (line: string, exchange: Exchange | undefined) => void
  /** Set in a server under test: hears of each emit that coverage counts. */
  onHit?: (entry: EventEntry, side: 'client' | 'server', count: number) => void
  /** Set in a test worker: hears of each valid emit of any catalog. */
  onPublish?: (eventNames: readonly string[], name: string) => void
  /** The request id of the innermost `createContext().with()`. */
  contextRequestId?: () => string | undefined
  /** Set by the Vue app on the server: true when the browser, not the server, should record this emit. */
  leaveToBrowser?: (name: string, scope: Scope | undefined) => boolean
  /** Names of the one-time set-up steps that have run. */
  installed: Set<string>
}

const STATE_KEY: unique symbol = Symbol.for('nuxt-logbook.state.v1')

// Vite's SSR build, Nitro and layers may each bundle a copy, so module variables would split.
export const state: ProcessState = (globalThis as { [STATE_KEY]?: ProcessState })[STATE_KEY] ??= {
  listeners: { keep: [], enrich: [], drain: [] },
  listenerDepth: 0,
  outlets: new Set(),
  waiting: new Set(),
  delivering: new Set(),
  counts: { written: 0, sampledOut: 0, vetoed: 0, failed: 0, listenerFailures: 0 },
  notices: new Map(),
  errorDefinitions: new Map(),
  auditDefinitions: new Map(),
  installed: new Set(),
}

/** Runs `install` the first time that any copy of the package asks for `name`. */
export function installOnce(name: string, install: () => void): void {
  if (state.installed.has(name)) return
  state.installed.add(name)
  install()
}
