import { REDACTED } from '../../runtime/core/redaction/secret-keys'
import type { JsonSchema } from '../../runtime/core/schemas/json-schema'
import { isFields } from '../../runtime/core/values/fields'
import { flatten } from './references'

type Part = JsonSchema | boolean

function orMask(schema: JsonSchema): JsonSchema {
  const { description, ...rules } = schema
  const takesAnyText = Object.entries(rules).every(([keyword, value]) => keyword === 'type' && value === 'string')
  return takesAnyText ? schema : { description, anyOf: [rules, { const: REDACTED }] }
}

/** Lets a schema accept the mask that a `redact` path leaves in records. It follows the path as the redactor does. */
export function allowMask(root: JsonSchema, part: Part, path: string[], depth: number = 0): Part {
  if (!isFields(part) || depth > 30) return part
  if (!path.length) return orMask(part)
  const [segment, ...rest] = path as [string, ...string[]]
  const schema = { ...flatten(root, part) }
  const within = (inner: Part, remaining: string[]): JsonSchema => allowMask(root, inner, remaining, depth + 1) as JsonSchema
  const inItems = /^(?:\*|\d+)$/.test(segment) ? rest : path
  if (schema.properties) schema.properties = Object.fromEntries(Object.entries(schema.properties).map(([key, inner]) => [key, segment === '*' || segment === key ? within(inner, rest) : inner]))
  if (schema.additionalProperties) schema.additionalProperties = within(schema.additionalProperties, rest)
  if (schema.items) schema.items = within(schema.items, inItems)
  if (schema.prefixItems) schema.prefixItems = schema.prefixItems.map(item => within(item, inItems))
  for (const keyword of ['anyOf', 'oneOf'] as const) if (schema[keyword]) schema[keyword] = schema[keyword].map(option => within(option, path))
  return schema
}
