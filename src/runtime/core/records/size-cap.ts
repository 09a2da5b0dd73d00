import { put } from '../values/fields'
import { byteLength, cutText, MAX_RECORD_BYTES, TRUNCATED } from '../values/limits'
import { addNotes } from './draft'
import type { LogbookRecord } from './record'

const MAX_BYTES_PER_UNIT = 3
const ROOM_FOR_NOTES = 64
const NEVER_CUT_BELOW = 256

/** Keeps the shape of a value, so that readers of `error` or `logs` still find what they expect, at about half the size. */
function halve(value: unknown): unknown {
  if (typeof value === 'string') return value.length > NEVER_CUT_BELOW ? cutText(value, value.length >> 1) : value
  if (typeof value !== 'object' || value === null) return value
  const entries = Object.entries(value).filter(([key, member]) => key !== TRUNCATED && member !== TRUNCATED)
  const isLong = entries.length > 32
  const kept = (isLong ? entries.slice(0, entries.length >> 1) : entries).map(([key, member]) => [key, isLong ? member : halve(member)] as const)
  if (Array.isArray(value)) return [...kept.map(([, member]) => member), ...kept.length < value.length ? [TRUNCATED] : []]
  return Object.fromEntries(kept.length < Object.keys(value).length ? [...kept, [TRUNCATED, true]] : kept)
}

function sizeOf(value: unknown): number {
  return byteLength(JSON.stringify(value) ?? '')
}

function shrink(record: LogbookRecord): void {
  addNotes(record, { truncated: true })
  let excess = sizeOf(record) + ROOM_FOR_NOTES - MAX_RECORD_BYTES
  const members = Object.keys(record).map(key => ({ key, size: sizeOf(record[key]) })).sort((a, b) => b.size - a.size)
  for (const member of members) {
    if (excess <= 0 || member.size <= NEVER_CUT_BELOW) break
    while (excess > 0 && member.size > NEVER_CUT_BELOW) {
      let smaller = halve(record[member.key])
      if (sizeOf(smaller) > member.size * 0.9) smaller = TRUNCATED
      put(record, member.key, smaller)
      const size = sizeOf(smaller)
      excess -= member.size - size
      member.size = size
    }
  }
  // Many small fields: the user's stand last, so drop from the end.
  for (const key of Object.keys(record).reverse()) {
    if (excess <= 0) break
    if (key === 'logbook') continue
    excess -= sizeOf(key) + sizeOf(record[key]) + 2
    Reflect.deleteProperty(record, key)
  }
}

/** The record as one line of JSON. A record over the size limit is first cut in place, largest field first. */
export function serializeWithinCap(record: LogbookRecord): string {
  const line = JSON.stringify(record)
  if (line.length * MAX_BYTES_PER_UNIT <= MAX_RECORD_BYTES || byteLength(line) <= MAX_RECORD_BYTES) return line
  shrink(record)
  return JSON.stringify(record)
}
