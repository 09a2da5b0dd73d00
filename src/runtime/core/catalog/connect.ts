import { registerDefinitions } from '../errors/error-catalog'
import type { Treatment } from '../records/record-path'
import { parsePaths } from '../redaction/redact-paths'
import { builtInSchemas } from '../schemas/built-in-events'
import type { Schema } from '../schemas/schema'
import { type EventTags, getMeta, TAG_RULES } from '../schemas/tags'
import { state } from '../state'
import type { Fields } from '../values/fields'
import { type Catalog, type CatalogInsides, insidesOf } from './define-catalog'

/** A catalog file and its default export. */
export interface CatalogSource {
  file: string
  catalog: unknown
}

/** One event of the app, with all that an emit needs worked out ahead. */
export interface EventEntry {
  name: string
  schema: Schema
  tags: EventTags
  /** The tags that we do not act on. */
  meta?: Fields
  treatment: Treatment
  /** Built-in events have neither. */
  file?: string
  insides?: CatalogInsides
  /** Emits since the process started, counted before sampling. */
  hits: { client: number, server: number, lastSeenAt?: number }
}

/** The catalogs of the app and its layers, merged. */
export interface ConnectedCatalogs {
  sources: CatalogSource[]
  events: Map<string, EventEntry>
  fields: Map<string, Schema>
  onInvalid: 'throw' | 'report'
}

function toEntry(name: string, schema: Schema, source?: CatalogSource): EventEntry {
  const tags = getMeta(schema) ?? {}
  const passedThrough = Object.entries(tags).filter(([key]) => !Object.hasOwn(TAG_RULES, key))
  return {
    name, schema, tags,
    meta: passedThrough.length ? Object.fromEntries(passedThrough) : undefined,
    treatment: { sampleRate: tags.sampleRate ?? 1, redactPaths: parsePaths(tags.redact ?? []) },
    file: source?.file,
    insides: insidesOf(source?.catalog),
    hits: { client: 0, server: 0 },
  }
}

/** Merges catalogs, the first having priority for fields. It throws if two declare one event, naming both files. */
export function mergeCatalogs(sources: CatalogSource[], onInvalid: ConnectedCatalogs['onInvalid'] = 'throw'): ConnectedCatalogs {
  const events = new Map(Object.entries(builtInSchemas).map(([name, schema]) => [name, toEntry(name, schema)]))
  const fields = new Map<string, Schema>()
  for (const source of sources) {
    if (!insidesOf(source.catalog)) throw new TypeError(`[logbook] ${source.file} exports no catalog. End it with \`export default defineCatalog({ ... })\`.`)
    const catalog = source.catalog as Catalog
    for (const [name, schema] of Object.entries(catalog.schemas)) {
      const earlier = events.get(name)
      if (earlier) throw new Error(`[logbook] The event "${name}" is declared in both ${earlier.file} and ${source.file}. Rename or remove one of the two.`)
      events.set(name, toEntry(name, schema, source))
    }
    for (const [key, schema] of Object.entries(catalog.fields)) if (!fields.has(key)) fields.set(key, schema)
  }
  return { sources, events, fields, onInvalid }
}

/** Makes these the app's catalogs. `onEmit` hears of what is emitted on the catalog objects themselves. */
export function connectCatalogs(catalogs: ConnectedCatalogs, onEmit?: (entry: EventEntry, output: unknown) => void): void {
  state.catalogs = catalogs
  for (const source of catalogs.sources) {
    const catalog = source.catalog as Catalog
    insidesOf(catalog)!.wiring.onEmit = (name, output) => onEmit?.(catalogs.events.get(name)!, output)
    for (const errors of catalog.errors) registerDefinitions(state.errorDefinitions, errors)
    for (const audits of catalog.audits) registerDefinitions(state.auditDefinitions, audits)
  }
}

/** Joins a second evaluation of a catalog file, as the SSR bundle makes, to the one that Nitro connected. */
export function joinConnectedCatalog(copy: unknown, position: number): void {
  const connected = insidesOf(state.catalogs?.sources[position]?.catalog)
  const insides = insidesOf(copy)
  if (connected && insides) insides.wiring = connected.wiring
}

/** The events that the app declared, which are the ones that coverage is about. */
export function declaredEvents(catalogs: ConnectedCatalogs | undefined = state.catalogs): EventEntry[] {
  return [...catalogs?.events.values() ?? []].filter(entry => entry.file !== undefined)
}

/** The event of that name, if a browser may emit it. A server-only one is as good as unknown, which tells a stranger nothing. */
export function browserEvent(name: string): EventEntry | undefined {
  const entry = state.catalogs?.events.get(name)
  return entry?.tags.side === 'server' ? undefined : entry
}
