import type { ErrorDetails } from '../../core/errors/describe-error'
import type { DrainContext, LogbookRecord } from '../../core/records/record'
import { type Fields, isFields, put } from '../../core/values/fields'
import { SEVERITY_NUMBERS, summaryOf, timeOf, userIdOf, uuidOf, validId } from './record-facts'
import { parseStack } from './stack-frames'

/** What a drain's options add to each item. */
export interface SentryLabels {
  environment?: string
  release?: string
  tags?: Record<string, string>
}

const MAX_TAG_LENGTH = 200
const MAX_MESSAGE_LENGTH = 8192
const MAX_CAUSES = 10

export function sentryIdOf(record: LogbookRecord): string {
  return uuidOf(record).replaceAll('-', '')
}

/** Sentry drops objects and mixed lists, so objects become dotted names and lists become JSON. */
function addAttributes(attributes: Fields, fields: Fields, prefix: string = ''): Fields {
  for (const [key, value] of Object.entries(fields)) {
    if (value === undefined) continue
    if (isFields(value) && Object.keys(value).length) addAttributes(attributes, value, `${prefix}${key}.`)
    else if (typeof value === 'number') put(attributes, prefix + key, { value, type: Number.isSafeInteger(value) ? 'integer' : 'double' })
    else if (typeof value === 'boolean') put(attributes, prefix + key, { value, type: 'boolean' })
    else put(attributes, prefix + key, { value: typeof value === 'string' ? value : JSON.stringify(value), type: 'string' })
  }
  return attributes
}

export function toSentryLog(record: LogbookRecord, labels: SentryLabels): Fields {
  const { timestamp: _time, level, environment, version, traceId, spanId, ...rest } = record
  return {
    timestamp: timeOf(record) / 1000,
    trace_id: validId(traceId, 32) ?? sentryIdOf(record),
    span_id: validId(spanId, 16),
    level,
    severity_number: SEVERITY_NUMBERS[level],
    body: summaryOf(record),
    attributes: addAttributes({}, {
      ...labels.tags,
      ...rest,
      'user.id': userIdOf(record),
      'sentry.environment': labels.environment ?? environment,
      'sentry.release': labels.release ?? version,
      'sentry.origin': 'auto.log.logbook',
    }),
  }
}

/** The chain of causes, with the root cause first and the thrown error last. */
function exceptionsOf(thrown: ErrorDetails, handled: boolean): Fields[] {
  const values: Fields[] = []
  for (let error: unknown = thrown; isFields(error) && typeof error.message === 'string' && values.length < MAX_CAUSES; error = error.cause) {
    const frames = typeof error.stack === 'string' ? parseStack(error.stack) : []
    values.unshift({ type: String(error.name ?? 'Error'), value: error.message.slice(0, MAX_MESSAGE_LENGTH), stacktrace: frames.length ? { frames } : undefined, mechanism: { type: 'generic', handled } })
  }
  return values
}

export function toSentryEvent({ event: record, headers }: DrainContext, labels: SentryLabels): Fields {
  const { timestamp: _time, level, environment, version, error, ...rest } = record
  const { name: _name, message: _message, stack: _stack, ...details } = error!
  const { kind, source, service, requestId, method, route, path } = record
  const tags = Object.entries({ service, kind, source, requestId, code: error!.code, ...labels.tags }).filter(([, value]) => value !== undefined)
  const traceId = validId(record.traceId, 32)
  const userId = userIdOf(record)
  return {
    event_id: sentryIdOf(record),
    timestamp: timeOf(record) / 1000,
    platform: source === 'client' ? 'javascript' : 'node',
    level: level === 'warn' ? 'warning' : level === 'trace' ? 'debug' : level,
    environment: labels.environment ?? environment,
    release: labels.release ?? version,
    transaction: kind === 'request' ? `${method} ${route ?? path}` : kind === 'task' ? record.name : source === 'client' ? route : undefined,
    exception: { values: exceptionsOf(error!, kind !== 'request' && level !== 'fatal') },
    tags: Object.fromEntries(tags.map(([key, value]) => [key.slice(0, MAX_TAG_LENGTH), String(value).replace(/\s+/g, ' ').slice(0, MAX_TAG_LENGTH)])),
    user: userId && { id: userId },
    request: kind === 'request' ? { method, url: path, headers: { 'user-agent': headers?.['user-agent'] } } : undefined,
    contexts: traceId && { trace: { trace_id: traceId, span_id: validId(record.spanId, 16) ?? traceId.slice(16) } },
    extra: { ...rest, error: Object.keys(details).length ? details : undefined },
  }
}
