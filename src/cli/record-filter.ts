import type { ParsedArgs } from 'citty'
import { isAtLeast, LEVELS } from '../runtime/core/records/levels'
import { type LogbookRecord, RECORD_KINDS } from '../runtime/core/records/record'
import { compileGlobs } from '../runtime/core/values/glob'
import { parseMoment } from '../runtime/core/values/moment'
import type { RecordFilter } from '../runtime/store/store'
import { listIn } from './arguments'

export const FILTER_ARGS = {
  'level': { type: 'string', description: 'This level and above' },
  'kind': { type: 'string', valueHint: 'a,b', description: 'request, task, event, log, error or audit' },
  'name': { type: 'string', valueHint: 'a,b', description: 'Names of events, tasks or audited actions; * is a wildcard' },
  'source': { type: 'string', valueHint: 'client|server', description: 'Where the record was made' },
  'path': { type: 'string', valueHint: 'glob', description: 'Paths or routes, such as /api/**' },
  'status': { type: 'string', valueHint: '404,5xx', description: 'Statuses of requests' },
  'request-id': { type: 'string', valueHint: 'id', description: 'The records of one request' },
  'trace-id': { type: 'string', valueHint: 'id', description: 'The records of one trace' },
  'since': { type: 'string', valueHint: 'time', description: 'An age such as 15m, 2h or 7d, or an ISO time' },
  'until': { type: 'string', valueHint: 'time', description: 'The same, for the end' },
  'grep': { type: 'string', valueHint: 'text', description: 'Text anywhere in the record, in any case' },
} as const

export interface Selection {
  matches: (record: LogbookRecord) => boolean
  /** The part of it that a store can apply. */
  query: RecordFilter
}

function choices<Choice extends string>(option: string, value: string | undefined, allowed: readonly Choice[]): Choice[] | undefined {
  const given = listIn(value?.toLowerCase()) as Choice[]
  const wrong = given.find(item => !allowed.includes(item))
  if (wrong) throw new Error(`--${option} is "${wrong}", but should be one of ${allowed.join(', ')}.`)
  return given.length ? given : undefined
}

function parseTime(option: string, value: string | undefined): number | undefined {
  if (value === undefined) return undefined
  // A day alone is the local one, as the printed times are.
  const time = parseMoment(value.replace(/^\d{4}-\d\d-\d\d$/, '$&T00:00'))
  if (Number.isNaN(time)) throw new Error(`--${option} is "${value}", but should be an age such as 15m, 2h or 7d, or a time such as 2026-01-31T09:00.`)
  return time
}

export function parseSelection(args: Pick<ParsedArgs<typeof FILTER_ARGS>, keyof typeof FILTER_ARGS>): Selection {
  const floors = choices('level', args.level, LEVELS)
  const level = floors && LEVELS.filter(candidate => floors.some(floor => isAtLeast(candidate, floor)))
  const kind = choices('kind', args.kind, RECORD_KINDS)
  const sources = choices('source', args.source?.toLowerCase().replace('browser', 'client'), ['client', 'server'])
  const [since, until] = [parseTime('since', args.since), parseTime('until', args.until)]
  const statuses = listIn(args.status?.toLowerCase())
  if (statuses.some(status => !/^[1-5][\dx]{2}$/.test(status))) throw new Error(`--status is "${args.status}", but should be like 404 or 5xx.`)
  const [isName, isPath, isStatus] = [compileGlobs(listIn(args.name)), compileGlobs(listIn(args.path)), compileGlobs(statuses.map(status => status.replaceAll('x', '?')))]
  const { 'request-id': requestId, 'trace-id': traceId } = args
  const text = args.grep && JSON.stringify(args.grep).slice(1, -1).toLowerCase()

  const tests = [
    level && (record => level.includes(record.level)),
    kind && (record => kind.includes(record.kind)),
    sources && (record => sources.includes(record.source)),
    args.name && (record => [record.name, record.audit?.action].some(name => typeof name === 'string' && isName(name))),
    args.path && (record => [record.path, record.route].some(path => typeof path === 'string' && isPath(path))),
    args.status && (record => typeof record.status === 'number' && isStatus(String(record.status))),
    requestId && (record => record.requestId === requestId),
    traceId && (record => record.traceId === traceId),
    since !== undefined && (record => Date.parse(record.timestamp) >= since),
    until !== undefined && (record => Date.parse(record.timestamp) < until),
    text && (record => JSON.stringify(record).toLowerCase().includes(text)),
  ] satisfies (Selection['matches'] | false | '' | undefined)[]
  return { matches: record => tests.every(test => !test || test(record)), query: { level, kind, requestId, traceId, since, until } }
}
