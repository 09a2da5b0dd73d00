import type { LogbookRecord } from '../../runtime/core/records/record'
import type { Fields } from '../../runtime/core/values/fields'
import { asText } from '../format'

const MAX_DETAIL_LENGTH = 300

/** On nearly every record, and so not what tells one from another. */
const CONTEXT_KEYS = ['timestamp', 'level', 'kind', 'source', 'service', 'environment', 'version', 'eventId', 'requestId', 'traceId', 'spanId', 'parentSpanId', 'sessionId', 'buildId', 'sampleRate', 'logbook']
const BROWSER_CONTEXT_KEYS = ['identity', 'path', 'route']

/** One line about a record: what it is, and what tells it from its like. */
interface Headline {
  title: string
  detail: string
}

export function splitRecord(record: LogbookRecord): { fields: Fields, context: Fields } {
  const entries = Object.entries(record)
  const isContext = ([key]: [string, unknown]): boolean => CONTEXT_KEYS.includes(key) || (record.source === 'client' && BROWSER_CONTEXT_KEYS.includes(key))
  return { fields: Object.fromEntries(entries.filter(entry => !isContext(entry))), context: Object.fromEntries(entries.filter(isContext)) }
}

function pairs(fields: unknown): string {
  if (typeof fields !== 'object' || Array.isArray(fields)) return asText(fields)
  return Object.entries(fields ?? {}).map(([key, value]) => `${key}=${asText(value)}`).join('  ')
}

export function partyOf(party: { type: string, id: string } | undefined): string {
  return `${asText(party?.type)}:${asText(party?.id)}`
}

function describe(record: LogbookRecord): [title: unknown, detail: unknown] {
  const { error, audit } = record
  switch (record.kind) {
    case 'request':
      return [`${asText(record.method)} ${asText(record.path)}`, error?.message]
    case 'task':
      return [record.name ?? 'Task', error?.message]
    case 'event':
      return [record.name, pairs(record.payload)]
    case 'audit':
      return [audit?.action, `${partyOf(audit?.target)} by ${partyOf(audit?.actor)}`]
    case 'error':
      return [error?.message ?? 'Error', error?.code ?? error?.name]
    default: {
      const { tag, message, ...fields } = splitRecord(record).fields
      return [[tag && `[${asText(tag)}]`, asText(message)].filter(Boolean).join(' ') || 'Log', pairs(fields)]
    }
  }
}

export function headlineOf(record: LogbookRecord): Headline {
  const [title, detail] = describe(record)
  return { title: asText(title).slice(0, MAX_DETAIL_LENGTH), detail: asText(detail).slice(0, MAX_DETAIL_LENGTH) }
}
