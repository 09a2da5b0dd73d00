import type { AuditCatalog } from '../audit/audit-catalog'
import type { ErrorCatalog } from '../errors/error-catalog'
import { type CatalogEvent, type Publisher, type PublisherFailure, publishToAll } from '../publishers/publisher'
import { type InputOf, isSchema, type SchemaMap, validate, type Validation } from '../schemas/schema'
import { getMeta } from '../schemas/tags'
import { state } from '../state'
import { mismatchError, unknownEventError } from './catalog-error'

/** `strict` validates every emit and `off` none; a function decides for each. Names are always checked. */
export type ValidationMode<Map extends SchemaMap> = 'strict' | 'off' | (<Name extends keyof Map>(name: Name, payload: unknown) => boolean)

/** The second argument of `defineCatalog`. */
export interface CatalogOptions<Map extends SchemaMap, FieldMap = SchemaMap, Errors = readonly ErrorCatalog[], Audits = readonly AuditCatalog[]> {
  /** @default 'strict' */
  validate?: ValidationMode<Map>
  /** Told when a publisher or its filter fails. By default that goes to `console.error`. */
  onPublisherError?: (failure: PublisherFailure<Map>) => void
  /** Schemas that type the fields of wide events, and check them in development. */
  fields?: FieldMap
  /** The error catalogs in use. */
  errors?: Errors
  /** The audit catalogs in use. */
  audits?: Audits
}

/** Emits the events of a schema map, by name. */
export interface Emitter<Map> {
  /** Validates and hands the event on. It does not wait for publishers. */
  emit: <Name extends keyof Map>(name: Name, payload: InputOf<Map[Name]>) => void
  /** Like `emit`, and resolves once every publisher has finished. */
  emitAsync: <Name extends keyof Map>(name: Name, payload: InputOf<Map[Name]>) => Promise<void>
}

/** A set of declared events, and the publishers that receive them. */
export interface Catalog<Map extends SchemaMap = SchemaMap, FieldMap = SchemaMap, Errors = readonly ErrorCatalog[], Audits = readonly AuditCatalog[]> extends Emitter<Map> {
  schemas: Map
  eventNames: ReadonlyArray<keyof Map & string>
  fields: FieldMap
  errors: Errors
  audits: Audits
  /** Replaces the publishers. The module's drains are not among them, and stay connected. */
  setPublishers: (next: Publisher<Map>[]) => void
  getPublishers: () => readonly Publisher<Map>[]
  /** Removes all publishers. For tests. */
  __reset: () => void
}

/** The part of a catalog that two evaluations of its file share. */
export interface CatalogWiring {
  publishers: readonly Publisher[]
  /** Set by the module: records an event that was emitted on the catalog object itself. */
  onEmit?: (name: string, output: unknown) => void
}

/** What the module needs of a catalog, kept off its public face. */
export interface CatalogInsides {
  wiring: CatalogWiring
  /** Validates as the catalog's mode asks. */
  parse: (name: string, input: unknown) => Validation
  publish: (name: string, output: unknown, timestamp?: Date) => Promise<void> | undefined
}

const INSIDES: unique symbol = Symbol.for('nuxt-logbook.catalog.v1')

export function insidesOf(catalog: unknown): CatalogInsides | undefined {
  return (catalog as { [INSIDES]?: CatalogInsides } | undefined)?.[INSIDES]
}

function assertSchemas(schemas: SchemaMap, what: 'event' | 'field'): void {
  for (const [name, schema] of Object.entries(schemas)) {
    if (!isSchema(schema)) throw new TypeError(`[logbook] The ${what} "${name}" has no schema. Give it one, such as z.object({}), from zod 3.24 or later or another Standard Schema library.`)
    if (what === 'event' && name.startsWith('logbook.')) throw new TypeError(`[logbook] The event "${name}" starts with "logbook.", which is kept for built-in events. Rename it.`)
  }
}

/** Declares events once, by name and schema. Its `emit` throws on an unknown name or an invalid payload. */
export function defineCatalog<Map extends SchemaMap, FieldMap extends SchemaMap = Record<never, never>, const Errors extends readonly ErrorCatalog[] = [], const Audits extends readonly AuditCatalog[] = []>(
  schemas: Map,
  options: CatalogOptions<Map, FieldMap, Errors, Audits> = {},
): Catalog<Map, FieldMap, Errors, Audits> {
  const { validate: mode = 'strict', fields = {}, errors = [], audits = [], onPublisherError } = options as unknown as CatalogOptions<SchemaMap>
  assertSchemas(schemas, 'event')
  assertSchemas(fields, 'field')
  const eventNames = Object.freeze(Object.keys(schemas))

  const insides: CatalogInsides = {
    wiring: { publishers: [] },
    parse: (name, input) => (typeof mode === 'function' ? mode(name, input) : mode !== 'off') ? validate(schemas[name]!, input) : { value: input },
    publish(name, payload, timestamp) {
      state.onPublish?.(eventNames, name)
      if (!insides.wiring.publishers.length) return undefined
      const meta = getMeta(schemas[name]!)
      const event: CatalogEvent = { name, payload, timestamp: timestamp ?? new Date(), ...meta && { meta } }
      return publishToAll(insides.wiring.publishers, event, onPublisherError)
    },
  }

  function emit(name: string, input: unknown): Promise<void> | undefined {
    if (!Object.hasOwn(schemas, name)) throw unknownEventError(String(name), eventNames)
    const parsed = insides.parse(name, input)
    if (parsed.issues) throw mismatchError(name, parsed.issues, parsed.messages)
    insides.wiring.onEmit?.(name, parsed.value)
    return insides.publish(name, parsed.value)
  }

  const catalog: Catalog = {
    schemas, eventNames, fields, errors, audits,
    emit: (name, payload) => void emit(name, payload),
    emitAsync: async (name, payload) => emit(name, payload),
    setPublishers: next => void (insides.wiring.publishers = [...next]),
    getPublishers: () => insides.wiring.publishers,
    __reset: () => void (insides.wiring.publishers = []),
  }
  return Object.defineProperty(catalog, INSIDES, { value: insides }) as unknown as Catalog<Map, FieldMap, Errors, Audits>
}
