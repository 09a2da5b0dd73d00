import { isDeepStrictEqual } from 'node:util'
import type { JsonSchema } from '../../runtime/core/schemas/json-schema'

/** A lower limit, or an upper one with its sign turned, so that greater is always tighter. */
type Limit = [value: number, isExclusive: boolean]

const RANGES: [sign: 1 | -1, inclusive: string, exclusive?: string][] = [
  [1, 'minimum', 'exclusiveMinimum'], [-1, 'maximum', 'exclusiveMaximum'],
  [1, 'minLength'], [-1, 'maxLength'], [1, 'minItems'], [-1, 'maxItems'], [1, 'minProperties'], [-1, 'maxProperties'],
]

/** Rules of which one cannot be shown to include another, so that any new one counts as tighter. */
const OPAQUE = ['format', 'pattern', 'uniqueItems', 'not', 'contains', 'patternProperties', 'dependentRequired', 'if']

function limitOf(schema: JsonSchema, [sign, inclusive, exclusive]: typeof RANGES[number]): Limit {
  const read = (keyword?: string): number => keyword && typeof schema[keyword] === 'number' ? sign * schema[keyword] : -Infinity
  const [closed, open] = [Math.max(read(inclusive), sign > 0 && !exclusive ? 0 : -Infinity), read(exclusive)]
  if (open === -Infinity || closed > open) return [closed, false]
  return schema.type === 'integer' ? [Math.floor(open) + 1, false] : [open, true]
}

/** The limits of `after` that refuse something which `before` allowed. */
export function tighterLimits(before: JsonSchema, after: JsonSchema): string[] {
  const ranges = RANGES.filter((range) => {
    const [[was, wasExclusive], [is, isExclusive]] = [limitOf(before, range), limitOf(after, range)]
    return is > was || (is === was && isExclusive && !wasExclusive)
  }).map(([, inclusive, exclusive]) => exclusive && exclusive in after ? exclusive : inclusive)
  const step = Number(before.multipleOf ?? (before.type === 'integer' ? 1 : Number.NaN)) / Number(after.multipleOf)
  const steps = after.multipleOf !== undefined && !(Math.abs(step - Math.round(step)) < 1e-9) ? ['multipleOf'] : []
  // The pattern behind a named format changes with the version of zod.
  const opaque = OPAQUE.filter(keyword => after[keyword] && !isDeepStrictEqual(before[keyword], after[keyword]) && !(keyword === 'pattern' && isWellKnown(after.format)))
  return [...ranges, ...steps, ...opaque].map(keyword => `${keyword} ${JSON.stringify(after[keyword])}`)
}

function isWellKnown(format: string | undefined): boolean {
  return format === 'email' || format === 'uri'
}

export function typeOfValue(value: unknown): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : Number.isInteger(value) ? 'integer' : typeof value
}

function matchesPattern(value: string, pattern: string): boolean {
  try {
    return new RegExp(pattern, 'u').test(value)
  }
  catch {
    return false
  }
}

/** Whether one value keeps the limits of a schema of its type. */
export function keepsLimits(value: unknown, schema: JsonSchema): boolean {
  if (typeof value === 'number') return !tighterLimits({ minimum: value, maximum: value, multipleOf: value }, schema).length
  if (typeof value !== 'string') return true
  const { pattern, format, ...rest } = schema
  return (pattern ? matchesPattern(value, String(pattern)) : !format) && !tighterLimits({ minLength: value.length, maxLength: value.length }, rest).length
}
