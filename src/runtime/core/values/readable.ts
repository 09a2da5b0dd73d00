import { describeError, isError } from '../errors/describe-error'
import { removeQueries } from '../redaction/queries'
import type { Fields } from './fields'
import { MAX_ENTRIES, MAX_STRING_LENGTH } from './limits'

interface Probe {
  __v_isRef?: boolean
  value?: unknown
  toJSON?: unknown
  then?: unknown
  pipe?: unknown
  emit?: unknown
  addEventListener?: unknown
}

function firstEntries<Item>(items: Iterable<Item>): Item[] {
  const taken: Item[] = []
  // One more than the cap, so that the copy marks the cut.
  for (const item of items) if (taken.push(item) > MAX_ENTRIES) break
  return taken
}

function entriesAsFields(entries: Iterable<[unknown, unknown]>): Fields | unknown[] {
  const pairs = firstEntries(entries)
  return pairs.some(([key]) => typeof key === 'object') ? pairs : Object.fromEntries(pairs.map(([key, value]) => [String(key), value]))
}

/** What a reader wants to see for an instance of a class: one step, which the caller copies further. */
export function readableForm(value: object): unknown {
  const probe = value as Probe
  const type = value.constructor?.name || 'Object'
  if (probe.__v_isRef) return probe.value
  // Ahead of toJSON: an HTTP client's error would serialise its request, credentials and all.
  if (isError(value)) return removeQueries(describeError(value))
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'Invalid Date' : value.toISOString()
  if (value instanceof Map || value instanceof Headers || value instanceof URLSearchParams) return entriesAsFields(value as Iterable<[unknown, unknown]>)
  if (value instanceof Set) return firstEntries(value)
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return `[${type}: ${value.byteLength} bytes]`
  if (value instanceof RegExp || value instanceof String) return String(value).slice(0, MAX_STRING_LENGTH + 1)
  if (value instanceof Number || value instanceof Boolean) return value.valueOf()
  if (typeof probe.toJSON === 'function') return probe.toJSON()
  // Sockets, streams and promises hold the runtime's insides and say nothing about the app.
  const isMachinery = [probe.then, probe.pipe, probe.emit, probe.addEventListener].some(member => typeof member === 'function')
  return isMachinery ? `[${type}]` : value
}
