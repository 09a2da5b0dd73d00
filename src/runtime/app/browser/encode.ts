import { describeError, isError } from '../../core/errors/describe-error'
import { REDACTED, SECRET_KEY } from '../../core/redaction/secret-keys'
import type { TypeMark } from './item'

/** Within what ingest takes. */
const MAX_DEPTH = 30
/** More values than fit in an item. It bounds the time spent on a huge graph. */
const MAX_VALUES = 30_000

/** A JSON-safe copy with secret-looking keys masked. The server's copier does more, but would not fit the bundle. */
export function encode<Value>(root: Value, types: TypeMark[] = []): Value {
  let values = 0
  function copy(holder: object, key: string, path: string[], ancestors: unknown[]): unknown {
    try {
      let value = (holder as Record<string, unknown>)[key] as { __v_isRef?: true, value?: unknown, toJSON?: () => unknown } | undefined
      if (value?.__v_isRef) value = value.value as typeof value
      if (value === undefined || value === null || typeof value === 'boolean') return value
      if (SECRET_KEY.test(key)) return REDACTED
      if (value instanceof Date || typeof value === 'bigint') {
        types.push([path, value instanceof Date ? 'date' : 'bigint'])
        return value.toJSON?.() ?? String(value)
      }
      if (typeof value !== 'object') return value
      if (ancestors.includes(value)) return '[Circular]'
      if (path.length >= MAX_DEPTH || values > MAX_VALUES) return '[Truncated]'
      const plain: unknown = isError(value) ? describeError(value) : value instanceof Map ? Object.fromEntries(value) : value instanceof Set ? [...value] : value.toJSON?.() ?? value
      if (typeof plain !== 'object') return plain
      const keys = Object.keys(plain!)
      const member = (name: string): unknown => copy(plain!, name, [...path, name], [...ancestors, value])
      values += keys.length
      return Array.isArray(plain) ? keys.map(member) : Object.fromEntries(keys.map(name => [name, member(name)]))
    }
    catch {
      return '[Unreadable]'
    }
  }
  return copy({ root }, 'root', [], []) as Value
}
