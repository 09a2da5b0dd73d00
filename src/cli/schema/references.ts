import type { JsonSchema } from '../../runtime/core/schemas/json-schema'
import { isFields, valueAt } from '../../runtime/core/values/fields'

const HOLDS_DATA = new Set(['const', 'enum', 'default', 'examples'])
const HOLDS_NAMED_SCHEMAS = new Set(['properties', 'patternProperties', '$defs', 'definitions', 'dependentSchemas'])

/** `true` and `false` are schemas too. */
export function asSchema(schema: JsonSchema | boolean | undefined): JsonSchema {
  return schema === false ? { not: {} } : isFields(schema) ? schema : {}
}

function isNever({ not }: JsonSchema): boolean {
  return not === true || (isFields(not) && !Object.keys(not).length)
}

function pointerSegment(key: string): string {
  return encodeURIComponent(key.toWellFormed().replaceAll('~', '~0').replaceAll('/', '~1'))
}

/** A reference to one of the document's `$defs`, or to what lies at `path` within it. */
export function referenceTo(definition: string, ...path: string[]): string {
  return `#/$defs/${[definition, ...path].map(pointerSegment).join('/')}`
}

/** zod writes a schema's id into a reference as it is. */
function withPercentEscaped(reference: string): string {
  return reference.replace(/%(?![\da-f]{2})/gi, '%25')
}

function resolveReference(document: JsonSchema, reference: string): JsonSchema {
  const path = withPercentEscaped(reference).split('/').slice(1).map(part => decodeURIComponent(part).replaceAll('~1', '/').replaceAll('~0', '~'))
  const target = reference.startsWith('#') ? valueAt(document, path) : undefined
  if (target === undefined) throw new Error(`The schema refers to ${reference}, which it does not hold.`)
  return asSchema(target as JsonSchema)
}

/** Copies a schema that stood alone, so that its references hold once it stands at `base`. */
export function rebase<Part>(part: Part, base: string): Part {
  if (Array.isArray(part)) return part.map(item => rebase(item, base)) as Part
  if (!isFields(part)) return part
  // An id would change what the references below it are relative to.
  return Object.fromEntries(Object.entries(part).filter(([keyword]) => keyword !== 'id' && keyword !== '$id').map(([keyword, value]) => {
    if (keyword === '$ref' && String(value).startsWith('#')) return [keyword, base + withPercentEscaped(String(value).slice(1))]
    if (HOLDS_NAMED_SCHEMAS.has(keyword) && isFields(value)) return [keyword, Object.fromEntries(Object.entries(value).map(([name, schema]) => [name, rebase(schema, base)]))]
    return [keyword, HOLDS_DATA.has(keyword) ? value : rebase(value, base)]
  })) as Part
}

/** Follows `$ref` and folds `allOf` in, so that a schema's own keywords say it all. */
export function flatten(document: JsonSchema, schema: JsonSchema | boolean | undefined, depth: number = 0): JsonSchema {
  const { $ref, allOf, ...own } = asSchema(schema)
  if (!$ref && !allOf) return asSchema(schema)
  if (depth > 50) return own
  const parts = [...$ref ? [resolveReference(document, $ref)] : [], ...allOf ?? []].map(part => flatten(document, part, depth + 1))
  return [...parts, own].reduce((merged, part) => ({
    ...merged,
    ...part,
    ...merged.properties && part.properties && { properties: { ...merged.properties, ...part.properties } },
    ...merged.required && part.required && { required: [...new Set([...merged.required, ...part.required])] },
    ...merged.pattern !== undefined && part.pattern !== undefined && { pattern: `${merged.pattern} and ${part.pattern}` },
  }))
}

/** The cases that a schema allows, each with one type or one value. */
export function casesOf(document: JsonSchema, schema: JsonSchema | boolean | undefined, depth: number = 0): JsonSchema[] {
  const flat = flatten(document, schema)
  const { anyOf, oneOf, enum: values, ...own } = flat
  const options = anyOf ?? oneOf
  if (isNever(flat) || depth > 50) return []
  if (options) return options.flatMap(option => casesOf(document, own.type || own.properties ? { allOf: [own, option] } : option, depth + 1))
  if (values) return values.map(value => ({ const: value }))
  return Array.isArray(flat.type) && !('const' in flat) ? flat.type.map(type => ({ ...own, type })) : [flat]
}
