import type { LogbookRecord } from '../../runtime/core/records/record'
import { asText } from '../format'

const MAX_DETAIL_LENGTH = 300

/** One line about a record: what it is, and what tells it from its like. */
export interface Headline {
  title: string
  detail: string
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
    default:
      return [record.message ?? record.tag ?? 'Log', record.message && record.tag]
  }
}

export function headlineOf(record: LogbookRecord): Headline {
  const [title, detail] = describe(record)
  return { title: asText(title).slice(0, MAX_DETAIL_LENGTH), detail: asText(detail).slice(0, MAX_DETAIL_LENGTH) }
}
