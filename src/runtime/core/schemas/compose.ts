import type { InputOf, OutputOf, Schema, SchemaMap } from './schema'
import { getMeta, tag } from './tags'

/** A zod object, from zod 3, zod 4 or `zod/mini`. */
export interface ObjectSchema extends Schema {
  readonly shape: object
}

type Overlay<Base, Own> = string extends keyof Own ? ([Own[string & keyof Own]] extends [never] ? Base : Base & Own) : Omit<Base, keyof Own> & Own
type Flat<Of> = { [Key in keyof Of]: Of[Key] } & {}

/** An event's schema with the fields of a base. */
export type WithBase<Base extends ObjectSchema, Own extends ObjectSchema> = Schema<Flat<Overlay<InputOf<Base>, InputOf<Own>>>, Flat<Overlay<OutputOf<Base>, OutputOf<Own>>>> & {
  readonly shape: Flat<Omit<Base['shape'], keyof Own['shape']> & Own['shape']>
}

export type Intersection<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void ? All : never

interface ZodObjectInsides {
  shape?: object
  extend?: (shape: object) => Schema
  clone?: (definition: object) => Schema
  _zod?: { def: object }
}

function extend(name: string, base: ZodObjectInsides, own: ZodObjectInsides): Schema {
  const shape = { ...base.shape, ...own.shape }
  // Cloning zod 4's definition keeps refinements and strictness, and is all that `zod/mini` offers.
  const extended = base.shape && own.shape && (own._zod ? own.clone?.({ ...own._zod.def, shape }) : own.extend?.(shape))
  if (extended) return extended
  throw new TypeError(`[logbook] withBase needs zod objects, but ${base.shape ? `the schema of "${name}"` : 'the base'} is not one. Spread the shared fields into it by hand.`)
}

/** Adds the fields of `base` to every event. An event's own field wins, and its tags stay. */
export function withBase<Base extends ObjectSchema, Events extends Record<string, ObjectSchema>>(base: Base, events: Events): { [Name in keyof Events]: WithBase<Base, Events[Name]> } {
  return Object.fromEntries(Object.entries(events).map(([name, own]) => {
    const extended = extend(name, base, own)
    const [baseTags, ownTags] = [getMeta(base), getMeta(own)]
    const redact = [...baseTags?.redact ?? [], ...ownTags?.redact ?? []]
    return [name, baseTags || ownTags ? tag(extended, { ...baseTags, ...ownTags, ...redact.length && { redact } }) : extended]
  })) as { [Name in keyof Events]: WithBase<Base, Events[Name]> }
}

/** Joins the schema maps of several domains. It throws if two hold the same name. */
export function mergeSchemas<Maps extends SchemaMap[]>(...maps: Maps): Flat<Intersection<Maps[number]>> {
  const merged = new Map<string, Schema>()
  for (const [name, schema] of maps.flatMap(map => Object.entries(map))) {
    if (merged.has(name)) throw new Error(`[logbook] mergeSchemas found the duplicate event "${name}". Rename or remove one of the two.`)
    merged.set(name, schema)
  }
  return Object.fromEntries(merged) as Flat<Intersection<Maps[number]>>
}
