import type { EventEntry } from '../../core/catalog/connect'
import { REDACTED, SECRET_KEY } from '../../core/redaction/secret-keys'
import { type Schema, shapeOf, validate, type Validation } from '../../core/schemas/schema'
import { type Fields, isFields, put, valueAt } from '../../core/values/fields'

const BIGINT = /^-?\d{1,1000}$/

export function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false
  return levels === 0 || Object.values(value).some(member => isDeeperThan(member, levels - 1))
}

/** Turns the values that `types` marks back into dates and bigints. A mark that does not fit is ignored. */
export function revive(payload: unknown, types: unknown): unknown {
  const root = { payload }
  for (const mark of Array.isArray(types) ? types : []) {
    const [given, type] = Array.isArray(mark) ? mark : []
    const segments: unknown = typeof given === 'string' ? given.split('.').filter(Boolean) : given
    if (!Array.isArray(segments) || segments.some(segment => typeof segment === 'object')) continue
    const path = ['payload', ...segments.map(String)]
    const value = valueAt(root, path)
    if (typeof value !== 'string') continue
    const revived = type === 'date' ? new Date(value) : type === 'bigint' && BIGINT.test(value) ? BigInt(value) : value
    put(valueAt(root, path.slice(0, -1)) as Fields, path.at(-1)!, revived)
  }
  return root.payload
}

function isMaskedAt(payload: unknown, path: (string | number)[]): boolean {
  return valueAt(payload, path) === REDACTED && SECRET_KEY.test(String(path.at(-1)))
}

/** Parses field by field, leaving masked ones as they are, so that the rest get their defaults and transforms. */
function parseAroundMasks(schema: Schema, input: unknown): unknown {
  const parsed = validate(schema, input)
  if (!parsed.issues) return parsed.value
  const { element, unwrap } = schema as { element?: Schema, unwrap?: () => Schema }
  if (element && Array.isArray(input)) return input.map(item => parseAroundMasks(element, item))
  const shape = shapeOf(schema)
  if (!shape || !isFields(input)) return unwrap && input !== REDACTED ? parseAroundMasks(unwrap.call(schema), input) : input
  return Object.fromEntries(Object.entries(shape).map(([key, member]) => [key, parseAroundMasks(member, valueAt(input, [key]))]))
}

/** Validates a browser's payload. The browser masked its secret-looking keys, which is no fault of the payload. */
export function parsePayload(entry: EventEntry, input: unknown): Validation {
  // Never `validate: 'off'`: that is for the app's own calls, not for strangers.
  const parsed = validate(entry.schema, input)
  if (!parsed.issues) return parsed
  const issues = parsed.issues.filter(issue => !isMaskedAt(input, issue.path))
  return issues.length ? { issues, messages: [] } : { value: parseAroundMasks(entry.schema, input) }
}
