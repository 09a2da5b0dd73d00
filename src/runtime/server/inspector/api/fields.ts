import { type JsonSchema, toJsonSchema } from '../../../core/schemas/json-schema'
import type { Schema } from '../../../core/schemas/schema'
import type { FieldSummary } from '../replies'

/** Also what ends a schema that refers to itself. */
const MAX_DEPTH = 4
const MAX_FIELDS = 200

type Member = JsonSchema | boolean | undefined

/** The alternatives of a schema, with references followed. */
function variantsOf(member: Member, root: JsonSchema, depth: number = 0): JsonSchema[] {
  if (typeof member !== 'object' || depth > MAX_DEPTH) return [{}]
  if (member.$ref) return variantsOf(member.$ref === '#' ? root : root.$defs?.[member.$ref.split('/').at(-1)!], root, depth + 1)
  return (member.anyOf ?? member.oneOf ?? member.allOf)?.flatMap(variant => variantsOf(variant, root, depth + 1)) ?? [member]
}

function typeNames(variant: JsonSchema, root: JsonSchema, depth: number): string[] {
  const values = 'const' in variant ? [variant.const] : variant.enum
  if (values) return values.map(value => JSON.stringify(value))
  if (variant.type !== 'array' || !variant.items || depth >= MAX_DEPTH) return [variant.format ?? variant.type ?? 'any'].flat()
  const item = typeOf(variantsOf(variant.items, root), root, depth + 1)
  return [item.includes(' | ') ? `(${item})[]` : `${item}[]`]
}

function typeOf(variants: JsonSchema[], root: JsonSchema, depth: number = 0): string {
  return [...new Set(variants.flatMap(variant => typeNames(variant, root, depth)))].join(' | ')
}

function* fieldsIn(variants: JsonSchema[], root: JsonSchema, parent: string, depth: number): Generator<FieldSummary> {
  if (depth >= MAX_DEPTH) return
  const objects = variants.filter(variant => variant.properties)
  for (const key of new Set(objects.flatMap(object => Object.keys(object.properties!)))) {
    const path = parent ? `${parent}.${key}` : key
    const members = objects.filter(object => Object.hasOwn(object.properties!, key)).map(object => object.properties![key])
    const choices = members.flatMap(member => variantsOf(member, root))
    yield { path, type: typeOf(choices, root), optional: !objects.every(object => object.required?.includes(key)), description: (members[0] as JsonSchema).description }
    yield* fieldsIn(choices, root, path, depth + 1)
  }
  const items = variants.filter(variant => variant.items).flatMap(variant => variantsOf(variant.items, root))
  if (items.length) yield* fieldsIn(items, root, `${parent}[]`, depth + 1)
}

/** The fields of an event's payload as its records hold them, or why they cannot be listed. */
export function listFields(schema: Schema): { fields: FieldSummary[] } | { whyNoFields: string } {
  try {
    const root = toJsonSchema(schema)
    const variants = variantsOf(root, root)
    const fields: FieldSummary[] = variants.every(variant => variant.properties) ? [] : [{ path: '', type: typeOf(variants, root), optional: false }]
    for (const field of fieldsIn(variants, root, '', 0)) if (fields.push(field) >= MAX_FIELDS) break
    return { fields }
  }
  catch (error) {
    return { whyNoFields: (error as Error).message }
  }
}
