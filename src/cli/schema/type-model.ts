import type { JsonSchema } from '../../runtime/core/schemas/json-schema'
import { isFields } from '../../runtime/core/values/fields'
import { eventsIn, FIELDS_KEY } from './document'
import { asSchema, casesOf, flatten, referenceTo } from './references'

/** A type, in the terms that Python and TypeScript share. */
export type Type
  = | { kind: 'unknown' | 'string' | 'integer' | 'number' | 'boolean' | 'null' }
    | { kind: 'literal', value: string | number | boolean }
    | { kind: 'named', name: string }
    | { kind: 'list' | 'map', of: Type }
    | { kind: 'union', members: Type[] }
    | { kind: 'tuple', members: Type[] }

export interface Member {
  key: string
  type: Type
  isRequired: boolean
  description?: string
}

/** An object with `members`, or another name for `alias`. */
export interface Declaration {
  name: string
  description?: string
  isDeprecated?: boolean
  members?: Member[]
  /** The object may hold other keys too. */
  isOpen?: boolean
  alias?: Type
}

interface TypeModel {
  /** Each after those that it uses, unless they use each other. */
  declarations: Declaration[]
  events: { name: string, typeName: string }[]
}

const PRIMITIVES = new Set<unknown>(['string', 'integer', 'number', 'boolean', 'null'])

function pascalCase(text: string): string {
  return (text.normalize('NFKD').replace(/\p{M}/gu, '').match(/[a-z\d]+/gi) ?? []).map(word => word[0]!.toUpperCase() + word.slice(1)).join('')
}

function hasMembers({ properties, type, anyOf, oneOf }: JsonSchema): boolean {
  return type === 'object' && properties !== undefined && !anyOf && !oneOf
}

/** Names every object in an export. `reserved` are the names that the generated file needs for itself. */
export function modelTypes(document: JsonSchema, reserved: string[]): TypeModel {
  const declarations: Declaration[] = []
  const taken = new Set([...reserved, 'WideEventFields'])
  const namesByReference = new Map<string, string>()

  function claim(hint: string): string {
    const stem = /^[A-Z]/.test(hint) ? hint : `Event${hint}`
    let name = stem
    for (let suffix = 2; taken.has(name); suffix++) name = `${stem}${suffix}`
    taken.add(name)
    return name
  }

  function declare(name: string, given: JsonSchema): Type {
    const schema = flatten(document, given)
    const about = { name, description: schema.description, isDeprecated: schema.deprecated === true }
    const members = hasMembers(schema) && Object.entries(schema.properties!).map(([key, member]): Member => {
      return { key, type: typeOf(member, name + pascalCase(key)), isRequired: schema.required?.includes(key) ?? false, description: asSchema(member).description }
    })
    declarations.push(members ? { ...about, members, isOpen: Boolean(schema.additionalProperties) } : { ...about, alias: typeOf(schema, `${name}Case`) })
    return { kind: 'named', name }
  }

  function typeOfCase(schema: JsonSchema, hint: string): Type {
    const { type, const: value, prefixItems, items, minItems } = schema
    if (value === null) return { kind: 'null' }
    if (value !== undefined) return typeof value === 'object' ? { kind: 'unknown' } : { kind: 'literal', value: value as string }
    if (PRIMITIVES.has(type)) return { kind: type as 'string' }
    if (hasMembers(schema)) return declare(claim(hint), schema)
    if (type === 'object') return { kind: 'map', of: typeOf(schema.additionalProperties, `${hint}Value`) }
    if (type !== 'array') return { kind: 'unknown' }
    if (!prefixItems) return { kind: 'list', of: typeOf(items, `${hint}Item`) }
    const members = prefixItems.map(item => typeOf(item, `${hint}Item`))
    if (!isFields(items) && Number(minItems ?? members.length) >= members.length) return { kind: 'tuple', members }
    return { kind: 'list', of: { kind: 'union', members: [...members, ...isFields(items) ? [typeOf(items, `${hint}Item`)] : []] } }
  }

  function typeOf(schema: JsonSchema | boolean | undefined, hint: string): Type {
    const { $ref, anyOf, oneOf, type } = asSchema(schema)
    if ($ref) {
      if (namesByReference.has($ref)) return { kind: 'named', name: namesByReference.get($ref)! }
      namesByReference.set($ref, claim(hint))
      return declare(namesByReference.get($ref)!, { $ref })
    }
    // An option that is a reference keeps its name.
    const members = (!type && (anyOf ?? oneOf)?.map(option => typeOf(option, hint))) || casesOf(document, schema).map(option => typeOfCase(option, hint))
    return members.length === 1 ? members[0]! : { kind: 'union', members: members.flatMap(member => member.kind === 'union' ? member.members : member) }
  }

  // Events choose their names first, so that a new nested object never renames one.
  const events = eventsIn(document).map(({ name, output }) => ({ name, output, typeName: claim(pascalCase(name)) }))
  for (const { output, typeName } of events) namesByReference.set(output.$ref!, typeName)
  for (const { output, typeName } of events) declare(typeName, output)
  declare('WideEventFields', { $ref: referenceTo(FIELDS_KEY) })
  return { declarations, events }
}
