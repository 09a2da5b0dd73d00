import { isFields, valueAt } from '../values/fields'

/** One field that changed. `before` is absent when it was added, and `after` when it was removed. */
export interface AuditChange {
  /** Dotted, such as `address.city`. */
  path: string
  before?: unknown
  after?: unknown
}

function isEqual(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, index) => isEqual(item, b[index]))
  return isFields(a) && isFields(b) ? diff(a, b).length === 0 : a === b
}

/** Compares two snapshots field by field. An array counts as one value. */
export function diff(before: unknown, after: unknown, path: string[] = []): AuditChange[] {
  const keys = new Set([before, after].flatMap(side => isFields(side) ? Object.keys(side) : []))
  if (keys.size && [before, after].every(side => side === undefined || isFields(side))) {
    return [...keys].flatMap(key => diff(valueAt(before, [key]), valueAt(after, [key]), [...path, key]))
  }
  const isSame = isFields(before) && isFields(after) ? true : isEqual(before, after)
  return isSame ? [] : [{ path: path.join('.'), ...before !== undefined && { before }, ...after !== undefined && { after } }]
}
