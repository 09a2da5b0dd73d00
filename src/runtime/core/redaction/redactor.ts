import type { AuditChange } from '../audit/diff'
import type { LogbookRecord } from '../records/record'
import { type Fields, put, valueAt } from '../values/fields'
import { parsePaths, redactMember, type RedactMode, redactPath } from './redact-paths'
import { REDACTED, SECRET_KEY } from './secret-keys'
import { maskSecretsInText } from './secret-text'

/** What to hide on top of the built-in rules. A list masks; an object chooses the mode of each entry. */
export interface RedactOptions {
  /** Keys at any depth. Case, `_` and `-` are ignored. */
  keys?: readonly string[] | Record<string, RedactMode>
  /** Dotted paths from the top of a record, or of an event's payload. `*` stands for one key, and brackets work as in pino. */
  paths?: readonly string[] | Record<string, RedactMode>
  /** Regular expressions, as strings, whose matches are masked in every text. */
  patterns?: readonly string[]
}

/** Each method changes its argument in place, which must be a JSON-safe copy. */
export interface Redactor {
  record: (record: LogbookRecord) => void
  fields: (fields: Fields) => void
}

type KeyRule = RedactMode | 'secret' | 'id' | 'plain'

const MAX_REMEMBERED_KEYS = 5000
const ID_KEY = /(?:^id|[_-]id|Id|ID)s?$/

// Made by us or checked on the way in, and needed whole to join records up.
const OWN_KEYS = new Set(['eventId', 'timestamp', 'level', 'kind', 'source', 'service', 'environment', 'version', 'requestId', 'traceId', 'spanId', 'parentSpanId', 'buildId'])
const OWN_KEYS_OF_REQUESTS = new Set([...OWN_KEYS, 'method', 'route', 'status', 'durationMs', 'outcome'])

function withModes(entries: RedactOptions['keys'] = []): [string, RedactMode][] {
  return Array.isArray(entries) ? entries.map(entry => [entry, 'mask']) : Object.entries(entries as Record<string, RedactMode>)
}

function normalizeKey(key: string): string {
  return key.replace(/[_-]/g, '').toLowerCase()
}

export function createRedactor(options: RedactOptions = {}): Redactor {
  const keyModes = new Map(withModes(options.keys).map(([key, mode]) => [normalizeKey(key), mode]))
  const paths = withModes(options.paths).flatMap(([path, mode]) => parsePaths([path]).map(segments => ({ segments, mode })))
  const patterns = (options.patterns ?? []).map(source => new RegExp(source, 'g'))
  const rules = new Map<string, KeyRule>()

  function ruleFor(key: string): KeyRule {
    let rule = rules.get(key)
    if (rule) return rule
    rule = keyModes.get(normalizeKey(key)) ?? (SECRET_KEY.test(key) ? 'secret' : ID_KEY.test(key) ? 'id' : 'plain')
    if (rules.size >= MAX_REMEMBERED_KEYS) rules.clear()
    rules.set(key, rule)
    return rule
  }

  function redactValue(value: unknown, isId: boolean): unknown {
    if (typeof value === 'string') {
      let text = maskSecretsInText(value, isId)
      for (const pattern of patterns) text = text.replace(pattern, match => match && REDACTED)
      return text
    }
    if (Array.isArray(value)) value.forEach((item, index) => value[index] = redactValue(item, isId))
    else if (typeof value === 'object' && value !== null) for (const key in value) redactKey(value as Fields, key, (value as Fields)[key])
    return value
  }

  function redactKey(holder: Fields, key: string, value: unknown): void {
    const rule = ruleFor(key)
    if (rule === 'plain' || rule === 'id') {
      const redacted = redactValue(value, rule === 'id')
      if (redacted !== value) put(holder, key, redacted)
    }
    else if (rule !== 'secret') redactMember(holder, key, rule)
    // `hasPassword: true` gives nothing away.
    else if (value !== null && typeof value !== 'boolean') redactMember(holder, key, 'mask')
  }

  function redactPaths(root: unknown): void {
    for (const { segments, mode } of paths) redactPath(root, segments, mode)
  }

  function fields(root: Fields): void {
    redactPaths(root)
    redactValue(root, false)
  }

  // A change names its field in a value, so put it back in its place, where key and path rules can see it.
  function redactChange(change: AuditChange, entity: string): void {
    const segments = [entity, ...change.path.split('.')]
    for (const side of ['before', 'after'] as const) {
      if (!(side in change)) continue
      const nested = segments.reduceRight<unknown>((value, key) => ({ [key]: value }), change[side]) as Fields
      redactPaths(nested[entity])
      fields(nested)
      const redacted = valueAt(nested, segments)
      change[side] = redacted === undefined ? REDACTED : redacted
    }
  }

  function record(target: LogbookRecord): void {
    if (paths.length) [target, target.payload, target.fields].forEach(redactPaths)
    if (target.kind === 'audit') for (const change of target.audit?.changes ?? []) if (change.path) redactChange(change, target.audit!.target.type)
    const ownKeys = target.kind === 'request' && !keyModes.size && !patterns.length ? OWN_KEYS_OF_REQUESTS : OWN_KEYS
    for (const key in target) if (!ownKeys.has(key)) redactKey(target, key, target[key])
  }

  return { record, fields }
}
