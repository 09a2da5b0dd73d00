/** Named values, as a caller gives them or as a record holds them. */
export type Fields = Record<string, unknown>

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** An object, or the one that a JSON text holds. Anything else has no fields. */
export function asFields(value: unknown): Fields {
  try {
    const parsed: unknown = typeof value === 'string' ? JSON.parse(value) : value
    return isFields(parsed) ? parsed : {}
  }
  catch {
    return {}
  }
}

/** Assigns an own property. A plain assignment to `__proto__` would replace the prototype. */
export function put(target: Fields, key: string, value: unknown): void {
  if (key === '__proto__') Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true })
  else target[key] = value
}

/** Merges objects key by key; arrays and scalars replace. `target` takes ownership of the parts of `source`. */
export function mergeInto(target: Fields, source: Fields): void {
  for (const key of Object.keys(source)) {
    const next = source[key]
    const previous = typeof next === 'object' && Object.hasOwn(target, key) ? target[key] : undefined
    if (isFields(previous) && isFields(next)) mergeInto(previous, next)
    else put(target, key, next)
  }
}

/** The value at `path`, following own properties only. */
export function valueAt(root: unknown, path: readonly PropertyKey[]): unknown {
  let value = root
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined
    value = (value as Record<PropertyKey, unknown>)[key]
  }
  return value
}
