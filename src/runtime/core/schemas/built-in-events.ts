import { type Fields, isFields } from '../values/fields'
import type { Schema } from './schema'

interface FieldTypes {
  string: string
  number: number
  boolean: boolean
}

type Shape = Record<string, keyof FieldTypes | `${keyof FieldTypes}?`>
type Payload<Of extends Shape>
  = { [Key in keyof Of as Of[Key] extends keyof FieldTypes ? Key : never]: FieldTypes[Of[Key] & keyof FieldTypes] }
    & { [Key in keyof Of as Of[Key] extends keyof FieldTypes ? never : Key]?: Of[Key] extends `${infer Type extends keyof FieldTypes}?` ? FieldTypes[Type] : never }

function fits(value: unknown, type: string): boolean {
  if (type.endsWith('?')) return value === undefined || fits(value, type.slice(0, -1))
  return typeof value === type
}

/** A flat object schema of our own, since the validator is the user's dependency and not ours. */
function object<const Of extends Shape>(shape: Of): Schema<Payload<Of>> {
  const members = Object.entries(shape)
  function validate(input: unknown): ReturnType<Schema<Payload<Of>>['~standard']['validate']> {
    const fields: Fields = isFields(input) ? input : {}
    const issues = members.filter(([key, type]) => !fits(fields[key], type)).map(([key, type]) => ({ path: [key], code: 'invalid_type', message: `expected ${type}` }))
    return issues.length ? { issues } : { value: Object.fromEntries(members.filter(([key]) => key in fields).map(([key]) => [key, fields[key]])) as Payload<Of> }
  }
  return { '~standard': { version: 1, vendor: 'nuxt-logbook', validate } }
}

/** The events that automatic capture emits. They stay out of coverage totals. */
export const builtInSchemas = {
  'logbook.route_changed': object({ from: 'string', to: 'string', route: 'string?', durationMs: 'number' }),
  'logbook.app_ready': object({ durationMs: 'number', serverRendered: 'boolean' }),
  'logbook.web_vital': object({ name: 'string', value: 'number', rating: 'string', id: 'string', navigationType: 'string?' }),
  'logbook.dialog_opened': object({ id: 'string' }),
  'logbook.dialog_closed': object({ id: 'string', reason: 'string' }),
  'logbook.element_visible': object({ id: 'string' }),
}

export type BuiltInSchemas = typeof builtInSchemas
