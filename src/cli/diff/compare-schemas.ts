import { isDeepStrictEqual } from 'node:util'
import type { JsonSchema } from '../../runtime/core/schemas/json-schema'
import { asSchema, casesOf } from '../schema/references'
import { keepsLimits, tighterLimits, typeOfValue } from './limits'

/** One difference between two schemas, at a path in the value. */
export interface Difference {
  kind: 'removed' | 'required' | 'retyped' | 'narrowed' | 'added' | 'optional' | 'widened'
  path: string
  message: string
}

type Part = JsonSchema | boolean | undefined

export function isBreaking({ kind }: Pick<Difference, 'kind'>): boolean {
  return kind !== 'added' && kind !== 'optional' && kind !== 'widened'
}

function typeOf(schema: JsonSchema): string | undefined {
  return 'const' in schema ? typeOfValue(schema.const) : schema.type as string | undefined
}

function label(cases: JsonSchema[]): string {
  return [...new Set(cases.map((schema) => {
    const [key, tag] = Object.entries(schema.properties ?? {}).find(([, member]) => 'const' in asSchema(member)) ?? []
    return 'const' in schema ? JSON.stringify(schema.const) : key ? `object with ${key} ${JSON.stringify(asSchema(tag).const)}` : typeOf(schema) ?? 'any value'
  }))].join(', ') || 'nothing'
}

/** Whether `outer` is of a type that holds the values of `inner`. Limits and members are compared apart. */
function canHold(outer: JsonSchema, inner: JsonSchema): boolean {
  if ('const' in outer) return 'const' in inner ? isDeepStrictEqual(outer.const, inner.const) : outer.const === null && inner.type === 'null'
  const fitsType = !outer.type || outer.type === typeOf(inner) || (outer.type === 'number' && typeOf(inner) === 'integer')
  return fitsType && (!('const' in inner) || keepsLimits(inner.const, outer))
}

/** Two cases of a discriminated union, which are not versions of each other. */
function areOtherCases(a: JsonSchema, b: JsonSchema): boolean {
  return Object.entries(a.properties ?? {}).some(([key, member]) => {
    const [left, right] = [asSchema(member), asSchema(b.properties?.[key])]
    return 'const' in left && 'const' in right && !isDeepStrictEqual(left.const, right.const)
  })
}

function sharesType(a: JsonSchema, b: JsonSchema): boolean {
  const [left, right] = [a, b].map(schema => typeOf(schema)?.replace('integer', 'number'))
  return !left || !right || left === right
}

/** The uses of one definition count as the same schema, unless a use adds rules of its own beside the reference. */
function identityOf(part: Part): Part | string {
  const { description, default: fallback, ...rules } = asSchema(part)
  return rules.$ref ? JSON.stringify(rules) : part
}

/** Makes the function that compares a schema of one document with a schema of another. */
export function createComparer(oldDocument: JsonSchema, newDocument: JsonSchema): (before: Part, after: Part) => Difference[] {
  /** What is known of each pair, with paths from the pair down. One that is underway, as in a recursive schema, has no differences yet. */
  const known = new Map<Part | string, Map<Part | string, Difference[]>>()

  function compareMembers(before: JsonSchema, after: JsonSchema): Difference[] {
    const [was, is] = [new Map(Object.entries(before.properties ?? {})), new Map(Object.entries(after.properties ?? {}))]
    return [...new Set([...was.keys(), ...is.keys(), ...after.required ?? []])].flatMap((key): Difference[] => {
      const at = (kind: Difference['kind'], message: string): Difference[] => [{ kind, path: key, message }]
      const [wasRequired, isRequired] = [before.required?.includes(key), after.required?.includes(key)]
      if (was.has(key) && !is.has(key)) return at('removed', 'The field was removed.')
      if (!was.has(key)) return isRequired && !wasRequired ? at('required', 'A new field is required. Make it optional, or give it a default.') : is.has(key) ? at('added', 'A new optional field.') : []
      const presence = !wasRequired === !isRequired ? [] : isRequired ? at('required', 'The field is now required.') : at('optional', 'The field is now optional.')
      return [...presence, ...compare(was.get(key), is.get(key), key)]
    })
  }

  function compareInsides(before: JsonSchema, after: JsonSchema): Difference[] {
    if (after.type === 'array') {
      const length = Math.max(before.prefixItems?.length ?? 0, after.prefixItems?.length ?? 0)
      const positions = Array.from({ length }, (_, index) => compare(before.prefixItems?.[index] ?? before.items, after.prefixItems?.[index] ?? after.items, `[${index}]`))
      return [...positions.flat(), ...compare(before.items, after.items, '[]')]
    }
    if (after.type !== 'object') return []
    const isNewlyClosed = after.additionalProperties === false && before.additionalProperties !== false
    return [
      ...compareMembers(before, after),
      ...isNewlyClosed ? [{ kind: 'narrowed' as const, path: '', message: 'Other fields are now refused.' }] : compare(before.additionalProperties, after.additionalProperties, '*'),
      ...compare(before.propertyNames as Part ?? { type: 'string' }, after.propertyNames as Part ?? { type: 'string' }, '* (key)'),
    ]
  }

  function compareCase(before: JsonSchema, after: JsonSchema): Difference[] {
    if ('const' in before || !after.type) return []
    const [tighter, looser] = [tighterLimits(before, after), before.type === after.type ? tighterLimits(after, before) : []]
    const limits: Difference[] = tighter.length ? [{ kind: 'narrowed', path: '', message: `It now has ${tighter.join(' and ')}.` }] : looser.length ? [{ kind: 'widened', path: '', message: `It no longer has ${looser.join(' and ')}.` }] : []
    return [...limits, ...compareInsides(before, after)]
  }

  function compareCases(was: JsonSchema[], is: JsonSchema[]): Difference[] {
    const isUnion = was.length > 1 || is.length > 1
    const pairs = (outer: JsonSchema, inner: JsonSchema): boolean => canHold(outer, inner) && !(isUnion && areOtherCases(outer, inner))
    if (was.length && is.length && !was.some(before => is.some(after => sharesType(before, after)))) return [{ kind: 'retyped', path: '', message: `The type changed from ${label(was)} to ${label(is)}.` }]
    const breaks = (differences: Difference[]): number => differences.filter(isBreaking).length
    // Each old case is set against the new one that suits it best.
    const matches = was.map(before => is.filter(after => pairs(after, before)).map(after => compareCase(before, after)).sort((a, b) => breaks(a) - breaks(b) || a.length - b.length)[0])
    const lost = was.filter((_, index) => !matches[index])
    const gained = is.filter(after => !was.some(before => pairs(before, after)))
    const summary: Difference[] = lost.length ? [{ kind: 'narrowed', path: '', message: `It no longer takes ${label(lost)}, only ${label(is)}.` }] : gained.length ? [{ kind: 'widened', path: '', message: `It now also takes ${label(gained)}.` }] : []
    return [...summary, ...matches.flatMap(differences => differences ?? [])]
  }

  function compare(before: Part, after: Part, path: string): Difference[] {
    const [was, is] = [identityOf(before), identityOf(after)]
    const results = known.get(was) ?? new Map<Part | string, Difference[]>()
    known.set(was, results)
    if (!results.has(is)) {
      results.set(is, [])
      results.set(is, compareCases(casesOf(oldDocument, before), casesOf(newDocument, after)))
    }
    return results.get(is)!.map(difference => ({ ...difference, path: path + (path && /^[^[]/.test(difference.path) ? '.' : '') + difference.path }))
  }

  return (before, after) => compare(before, after, '')
}
