import { getQuery, type H3Event } from 'h3'
import { LEVELS } from '../../../core/records/levels'
import { RECORD_KINDS } from '../../../core/records/record'
import { parseMoment } from '../../../core/values/moment'
import { isCursor } from '../../../store/cursor'
import type { RecordQuery } from '../../../store/store'
import { Denial } from '../denial'

const DEFAULT_LIMIT = 100
const MAX_LIMIT = 1000
const MAX_LENGTH = 600
/** The last time that every store can hold. */
const LATEST_TIME = 2 ** 32 * 1000

function invalid(key: string, expects: string): never {
  throw new Denial(400, `\`${key}\` must be ${expects}.`)
}

function parseTime(value: string): number {
  // In a query string, the + of an offset arrives as a space.
  return /^\d+$/.test(value) ? Number(value) : parseMoment(value.replace(/(?<=T\S+) /, '+'))
}

/** The filters of a request, checked. One that is empty counts as absent. */
export function readQuery(event: H3Event): RecordQuery {
  const given = getQuery(event)

  function text(key: string): string | undefined {
    const value = [given[key] ?? []].flat().join(',')
    return value.length > MAX_LENGTH ? invalid(key, `at most ${MAX_LENGTH} characters`) : value || undefined
  }

  function choices<Choice extends string>(key: string, allowed: readonly Choice[]): Choice[] | undefined {
    const chosen = text(key)?.split(',') as Choice[] | undefined
    return chosen?.some(choice => !allowed.includes(choice)) ? invalid(key, `one or more of ${allowed.join(', ')}, with commas between`) : chosen
  }

  function time(key: string): number | undefined {
    const value = text(key)
    if (value === undefined) return undefined
    const parsed = parseTime(value)
    return Number.isNaN(parsed) ? invalid(key, 'an ISO 8601 time, Unix milliseconds, or an age such as 15m, 6h or 7d') : Math.min(Math.max(parsed, 0), LATEST_TIME)
  }

  const limit = Number(text('limit') ?? DEFAULT_LIMIT)
  const cursor = text('cursor')
  const sources = new Set(choices('source', ['server', 'client']))
  if (!Number.isInteger(limit) || limit < 1) invalid('limit', 'a whole number of 1 or more')
  if (cursor !== undefined && !isCursor(cursor)) invalid('cursor', 'the one that the page before gave')
  return {
    ...Object.fromEntries(['name', 'requestId', 'traceId', 'method', 'route', 'target', 'q'].map(key => [key, text(key)])),
    kind: choices('kind', RECORD_KINDS),
    level: choices('level', LEVELS),
    source: sources.size === 1 ? [...sources][0] : undefined,
    since: time('since'),
    until: time('until'),
    limit: Math.min(limit, MAX_LIMIT),
    cursor,
  }
}
