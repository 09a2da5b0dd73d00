import { createJiti } from 'jiti'
import { messageOf } from '../../runtime/core/records/notices'
import { type JsonSchema, type SchemaSide, toJsonSchema, type ZodConverter } from '../../runtime/core/schemas/json-schema'
import type { Schema } from '../../runtime/core/schemas/schema'
import { isFields, valueAt } from '../../runtime/core/values/fields'
import type { AppWithCatalog } from '../app'
import { allowMask } from './masked'
import { asSchema, rebase, referenceTo } from './references'

/** One event of an export. The schemas are references into the document. */
export interface ExportedEvent {
  name: string
  isServerOnly: boolean
  input: JsonSchema
  output: JsonSchema
}

// The export uses standard keywords alone, so that strict validators take it. No event's name starts with `logbook.`.
const FORMAT = /^nuxt-logbook catalog, format (\d+)$/
const FORMAT_VERSION = 1
const INPUT_PREFIX = 'logbook.input.'
export const FIELDS_KEY = 'logbook.fields'

/** `zod/mini` leaves the conversion to a function of the app's own zod. */
async function zodConverterNear(file: string): Promise<ZodConverter | undefined> {
  return (await createJiti(file).import<{ toJSONSchema?: ZodConverter }>('zod/v4/core').catch(() => undefined))?.toJSONSchema
}

/** The catalog as one JSON Schema, which an event's record satisfies. */
export async function exportCatalog({ events, catalogs, catalogFiles }: AppWithCatalog): Promise<JsonSchema> {
  const convertZod = await zodConverterNear(catalogFiles[0]!)

  function describe(what: string, schema: Schema, side: SchemaSide): JsonSchema {
    try {
      return toJsonSchema(schema, side, convertZod)
    }
    catch (error) {
      throw new Error(`The ${what} cannot be exported. ${messageOf(error)}`, { cause: error })
    }
  }

  const define = (key: string, schema: JsonSchema): [string, JsonSchema] => [key, rebase(schema, referenceTo(key))]
  const outputs = events.map(({ name, schema, tags, treatment }) => {
    const described = describe(`event "${name}"`, schema, 'output')
    const masked = treatment.redactPaths.reduce((part, path) => asSchema(allowMask(described, part, path)), described)
    return define(name, { ...masked, $defs: described.$defs, description: tags.description ?? masked.description, ...tags.deprecated && { deprecated: true } })
  })
  const inputs = events.map(({ name, schema }) => define(INPUT_PREFIX + name, describe(`event "${name}"`, schema, 'input')))
  // `set` does not parse, so records hold a field's input.
  const fields = [...catalogs.fields].map(([key, schema]) => [key, rebase(describe(`field "${key}"`, schema, 'input'), referenceTo(FIELDS_KEY, 'properties', key))])
  const variants = events.map(({ name, tags }) => ({ properties: { name: { const: name }, payload: { $ref: referenceTo(name) }, ...tags.side === 'server' && { source: { const: 'server' } } } }))

  return JSON.parse(JSON.stringify({
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    $comment: `nuxt-logbook catalog, format ${FORMAT_VERSION}`,
    title: 'Event record',
    type: 'object',
    properties: { name: { type: 'string' }, payload: true },
    required: ['name', 'payload'],
    ...variants.length ? { anyOf: variants } : { not: {} },
    $defs: Object.fromEntries([...outputs, [FIELDS_KEY, { type: 'object', properties: Object.fromEntries(fields) }], ...inputs]),
  }))
}

/** True for what `exportCatalog` made. It throws if a later version did. */
export function isExport(value: unknown, label: string): value is JsonSchema {
  const version = isFields(value) && isFields(value.$defs) && FORMAT.exec(String(value.$comment))?.[1]
  if (version && Number(version) !== FORMAT_VERSION) throw new Error(`${label} is in format ${version}, and this version reads format ${FORMAT_VERSION}. Update nuxt-logbook.`)
  return Boolean(version)
}

export function eventsIn(document: JsonSchema): ExportedEvent[] {
  return (document.anyOf ?? []).map((variant) => {
    const name = String(valueAt(variant, ['properties', 'name', 'const']))
    return { name, isServerOnly: valueAt(variant, ['properties', 'source', 'const']) === 'server', input: { $ref: referenceTo(INPUT_PREFIX + name) }, output: { $ref: referenceTo(name) } }
  })
}
