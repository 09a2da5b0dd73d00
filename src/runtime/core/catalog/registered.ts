import type { RegisteredAuditCatalogs } from '../audit/audit-catalog'
import type { KeysOf, RegisteredErrorCatalogs } from '../errors/error-catalog'
import type { BuiltInSchemas } from '../schemas/built-in-events'
import type { Intersection } from '../schemas/compose'
import type { InputOf } from '../schemas/schema'

/** The catalogs of the app and its layers. The module's generated types fill it in. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- filled by augmentation
export interface RegisteredCatalogs {}

type Registered = RegisteredCatalogs[keyof RegisteredCatalogs]
type PartOf<Catalog, Key extends string> = Catalog extends Record<Key, infer Part> ? Part : never
type ItemOf<List> = List extends readonly (infer Item)[] ? Item : never

/** Every event that `useCatalog()` can emit, with its schema. */
export type AppSchemas = Intersection<PartOf<Registered, 'schemas'> | BuiltInSchemas>

/** The name of any event of the app. */
export type EventName = keyof AppSchemas & string

/** What `emit` takes for the event of that name. */
export type EventInput<Name extends EventName> = InputOf<AppSchemas[Name]>

type FieldSchemas = Intersection<PartOf<Registered, 'fields'> | Record<never, never>>
type DeepPartial<Of> = Of extends Date | readonly unknown[] ? Of : Of extends object ? { [Key in keyof Of]?: DeepPartial<Of[Key]> } : Of

/** What `set` takes: any part of a declared field, and anything under other keys. */
export type SettableFields = { [Key in keyof FieldSchemas]?: DeepPartial<InputOf<FieldSchemas[Key]>> } & (Record<string, unknown> | object)

/** The key of any error in a registered error catalog. */
export type ErrorKey = KeysOf<RegisteredErrorCatalogs[keyof RegisteredErrorCatalogs] | ItemOf<PartOf<Registered, 'errors'>>>

type AuditKey = KeysOf<RegisteredAuditCatalogs[keyof RegisteredAuditCatalogs] | ItemOf<PartOf<Registered, 'audits'>>>

/** An action of a registered audit catalog. While there is none, any string. */
export type AuditAction = [AuditKey] extends [never] ? string : AuditKey
