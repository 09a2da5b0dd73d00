import { REDACTED } from '../../runtime/core/redaction/secret-keys'
import type { JsonSchema } from '../../runtime/core/schemas/json-schema'
import { casesOf } from './references'

const TYPES: Record<string, string> = { string: 'text', integer: 'whole number', number: 'number', boolean: 'yes/no', null: 'empty', object: 'group of fields', array: 'list' }
const FORMATS: Record<string, string> = { 'date-time': 'date and time', 'date': 'date', 'time': 'time of day', 'email': 'email address', 'uri': 'URL', 'uuid': 'UUID' }
const LIMITS: Record<string, string> = {
  minimum: 'at least #', exclusiveMinimum: 'more than #', maximum: 'at most #', exclusiveMaximum: 'less than #', multipleOf: 'in steps of #',
  minLength: 'length at least #', maxLength: 'length at most #', minItems: 'items: at least #', maxItems: 'items: at most #',
}
const LONGEST_ITEM = 50

function describeCase(document: JsonSchema, schema: JsonSchema, depth: number): string {
  const { type, format, items } = schema
  if ('const' in schema) return schema.const === null ? 'empty' : JSON.stringify(schema.const)
  // zod gives every whole number the limits of a safe integer.
  const limits = Object.entries(LIMITS).filter(([keyword]) => Math.abs(Number(schema[keyword])) < Number.MAX_SAFE_INTEGER).map(([keyword, words]) => words.replace('#', String(schema[keyword])))
  if (schema.pattern && !format) limits.push(`like ${schema.pattern}`)
  const item = type === 'array' && items && !depth ? inPlainWords(document, items, 1) : undefined
  const details = [...item && item.length <= LONGEST_ITEM ? [`each: ${item}`] : [], ...limits]
  const noun = FORMATS[format ?? ''] ?? TYPES[String(type)] ?? 'anything'
  return details.length ? `${noun} (${details.join(', ')})` : noun
}

/** What a value may be, for a reader who does not program. */
export function inPlainWords(document: JsonSchema, schema: JsonSchema | boolean, depth: number = 0): string {
  const cases = casesOf(document, schema).filter(option => option.const !== REDACTED)
  const words = [...new Set(cases.map(option => describeCase(document, option, depth)))]
  return words.length > 1 && cases.every(option => 'const' in option) ? `one of ${words.join(', ')}` : words.join(' or ') || 'nothing'
}
