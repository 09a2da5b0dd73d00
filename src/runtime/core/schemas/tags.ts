import { levelRule } from '../options/logger-options'
import { assertValid, either, flag, listOf, numberFrom, oneOf, type Rule, text } from '../options/rules'
import type { Level } from '../records/levels'
import type { Schema } from './schema'

/** What a catalog says about an event, beside its payload. Keys not listed here reach records as `meta`. */
export interface EventTags {
  [key: string]: unknown
  /** With `server`, the event is refused when a browser sends it. */
  side?: 'server' | 'client' | 'both'
  /** Dotted paths in the payload that records mask. */
  redact?: readonly string[]
  /** @default 'info' */
  level?: Level
  /** The share of these events to keep, from 0 to 1. Coverage counts them all. */
  sampleRate?: number
  description?: string
  owner?: string
  /** `true`, or what to use in its place. */
  deprecated?: boolean | string
}

const TAGS: unique symbol = Symbol.for('nuxt-logbook.tags')

export const TAG_RULES: Record<string, Rule> = {
  side: oneOf('server', 'client', 'both'),
  redact: listOf(text),
  level: levelRule,
  sampleRate: numberFrom(0, 1),
  description: text,
  owner: text,
  deprecated: either(flag, text),
}

/** Returns `schema` with tags. The schema passed in is unchanged, so several events can share it. */
export function tag<Of extends Schema>(schema: Of, tags: EventTags): Of {
  for (const [key, rule] of Object.entries(TAG_RULES)) assertValid(rule, tags[key], `tag.${key}`)
  const merged = Object.freeze({ ...getMeta(schema), ...tags })
  return new Proxy(schema, { get: (target, key) => key === TAGS ? merged : Reflect.get(target, key) })
}

/** The tags of a schema, or `undefined` if it has none. */
export function getMeta(schema: Schema): Readonly<EventTags> | undefined {
  return (schema as { [TAGS]?: EventTags })[TAGS]
}
