import { messageOf } from '../records/notices'
import type { Schema } from './schema'

/** A JSON Schema of draft 2020-12, as far as we read one. */
export interface JsonSchema {
  [keyword: string]: unknown
  type?: string | string[]
  description?: string
  format?: string
  enum?: unknown[]
  properties?: Record<string, JsonSchema | boolean>
  required?: string[]
  additionalProperties?: JsonSchema | boolean
  items?: JsonSchema | boolean
  prefixItems?: (JsonSchema | boolean)[]
  anyOf?: JsonSchema[]
  oneOf?: JsonSchema[]
  allOf?: JsonSchema[]
  $ref?: string
  $defs?: Record<string, JsonSchema>
}

/** `input` is what `emit` takes, and `output` what records hold. */
export type SchemaSide = 'input' | 'output'

/** zod's own `toJSONSchema` function. */
export type ZodConverter = (schema: Schema, options: object) => JsonSchema

interface Convertible {
  '~standard': { vendor: string, jsonSchema?: Record<SchemaSide, (options: object) => JsonSchema> }
  'toJSONSchema'?: (options: object) => JsonSchema
  '_zod'?: object
}

const TARGET = 'draft-2020-12'

/** How records hold the values that JSON has no type for. */
const AS_RECORDED: Record<string, JsonSchema> = {
  date: { type: 'string', format: 'date-time' },
  bigint: { type: 'string', pattern: '^-?\\d+$' },
  set: { type: 'array' },
  map: { type: ['object', 'array'] },
}

const ZOD_OPTIONS = {
  // What a transform returns is unknown until it runs.
  unrepresentable: 'any',
  override: ({ zodSchema, jsonSchema }: { zodSchema: { _zod: { def: { type: string } } }, jsonSchema: JsonSchema }) => void Object.assign(jsonSchema, AS_RECORDED[zodSchema._zod.def.type]),
}

function convert(schema: Schema, side: SchemaSide, convertZod?: ZodConverter): JsonSchema {
  const convertible = schema as unknown as Convertible
  const { vendor, jsonSchema } = convertible['~standard']
  if (jsonSchema) return jsonSchema[side]({ target: TARGET, ...vendor === 'zod' && { libraryOptions: ZOD_OPTIONS } })
  const options = { ...ZOD_OPTIONS, target: TARGET, io: side }
  if (convertible._zod && convertible.toJSONSchema) return convertible.toJSONSchema(options)
  if (convertible._zod && convertZod) return convertZod(schema, options)
  const library = convertible._zod ? 'zod/mini, or a zod before 4.2' : vendor === 'zod' ? 'zod 3' : vendor
  throw new Error(`it comes from ${library}, whose schemas cannot describe themselves. Use zod 4.2 or later, or a library that has Standard JSON Schema.`)
}

/**
 * Describes a schema as plain JSON Schema, with `$ref`s relative to the result. It throws if the library cannot.
 * `zod/mini` has no method for it, so it works only for a caller that passes `convertZod`.
 */
export function toJsonSchema(schema: Schema, side: SchemaSide = 'output', convertZod?: ZodConverter): JsonSchema {
  try {
    const { $schema, ...described } = convert(schema, side, convertZod)
    return JSON.parse(JSON.stringify(described, (_key, value) => typeof value === 'bigint' ? String(value) : value))
  }
  catch (error) {
    throw new Error(`The schema has no JSON Schema: ${messageOf(error)}`, { cause: error })
  }
}
