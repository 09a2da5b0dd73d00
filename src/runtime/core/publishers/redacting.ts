import { parsePaths, redactPath } from '../redaction/redact-paths'
import type { SchemaMap } from '../schemas/schema'
import type { Publisher } from './publisher'

/** Copies what lies on `path` and shares the rest, so that dates and other values reach the publisher as they are. */
function copyAlong(value: unknown, path: readonly string[]): unknown {
  if (!path.length || typeof value !== 'object' || value === null) return value
  const [segment, ...rest] = path
  const next = (key: string, member: unknown): unknown => segment === '*' || segment === key ? copyAlong(member, rest) : member
  if (Array.isArray(value)) return value.map((item, index) => /^(?:\*|\d+)$/.test(segment!) ? next(String(index), item) : copyAlong(item, path))
  const entries = Object.entries(value)
  return entries.length ? Object.fromEntries(entries.map(([key, member]) => [key, next(key, member)])) : value
}

/** Hides the dotted `paths` of each payload from `inner`. Other publishers still see the original. */
export function redactingPublisher<Map extends SchemaMap = SchemaMap>(paths: string[], inner: Publisher<Map>, { replacement }: { replacement?: unknown } = {}): Publisher<Map> {
  const splitPaths = parsePaths(paths)
  return {
    name: `redacting(${inner.name})`,
    filter: event => !inner.filter || inner.filter(event),
    publish(event) {
      const payload = splitPaths.reduce<unknown>(copyAlong, event.payload)
      for (const path of splitPaths) redactPath(payload, path, 'mask', replacement)
      return inner.publish({ ...event, payload })
    },
  }
}
