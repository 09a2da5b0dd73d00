import type { DrainContext } from '../../core/records/record'
import type { Fields } from '../../core/values/fields'
import { nanosecondsOf, SEVERITY_NUMBERS, summaryOf, userIdOf, validId } from './record-facts'

const KNOWN_METHODS = new Set(['GET', 'HEAD', 'POST', 'PUT', 'DELETE', 'CONNECT', 'OPTIONS', 'TRACE', 'PATCH', 'QUERY'])
const MAX_EVENT_NAME_LENGTH = 256

function anyValue(value: unknown): Fields {
  if (typeof value === 'string') return { stringValue: value }
  if (typeof value === 'boolean') return { boolValue: value }
  if (typeof value === 'number') return Number.isSafeInteger(value) ? { intValue: String(value) } : { doubleValue: Number.isFinite(value) ? value : String(value) }
  if (Array.isArray(value)) return { arrayValue: { values: value.map(anyValue) } }
  return typeof value === 'object' && value !== null ? { kvlistValue: { values: keyValues(value as Fields) } } : {}
}

export function keyValues(fields: Fields): Fields[] {
  return Object.entries(fields).filter(([, value]) => value !== undefined).map(([key, value]) => ({ key, value: anyValue(value) }))
}

function httpAttributes({ event: { method = '', path, route, status, error }, headers = {} }: DrainContext): Fields {
  const isKnown = KNOWN_METHODS.has(method.toUpperCase())
  const [, address, port] = /^\[?(.*?)\]?(?::(\d+))?$/.exec(headers.host ?? '') ?? []
  return {
    'http.request.method': isKnown ? method.toUpperCase() : '_OTHER',
    'http.request.method_original': isKnown ? undefined : method,
    'url.path': path,
    'url.scheme': headers['x-forwarded-proto']?.startsWith('https') ? 'https' : 'http',
    'http.route': route,
    'http.response.status_code': status,
    'server.address': address || undefined,
    'server.port': port && Number(port),
    'user_agent.original': headers['user-agent'],
    // A 4xx is the client's error, not the server's.
    'error.type': status! >= 500 ? error?.name ?? String(status) : undefined,
  }
}

/** A record as an OTLP `LogRecord`. Fields that have a semantic convention take its name, and the others keep theirs. */
export function toLogRecord(context: DrainContext): Fields {
  const { event } = context
  const { timestamp: _time, service: _service, environment: _environment, version: _version, level, eventId, sessionId, ...rest } = event
  const others: Fields = rest
  const isRequest = event.kind === 'request'
  const traceId = validId(event.traceId, 32)
  const spanId = traceId && validId(event.spanId, 16)
  const conventional: Fields = { 'log.record.uid': eventId, 'session.id': sessionId, 'user.id': userIdOf(event), ...isRequest && httpAttributes(context) }
  const moved = [...isRequest ? ['method', 'path', 'route', 'status'] : [], ...traceId ? ['traceId'] : [], ...spanId ? ['spanId'] : []]
  for (const key of moved) others[key] = undefined
  if (event.kind === 'log' && typeof event.message === 'string') others.message = undefined
  if (typeof event.error?.message === 'string') {
    const { name, message, stack, ...details } = event.error
    Object.assign(conventional, { 'exception.type': name, 'exception.message': message, 'exception.stacktrace': stack })
    others.error = Object.keys(details).length ? details : undefined
  }
  for (const [key, value] of Object.entries(conventional)) {
    if (value === undefined) continue
    if (others[key] !== undefined) others[`fields.${key}`] = others[key]
    others[key] = value
  }
  const time = nanosecondsOf(event)
  return {
    timeUnixNano: time,
    observedTimeUnixNano: time,
    severityNumber: SEVERITY_NUMBERS[level],
    severityText: level,
    eventName: event.kind === 'event' ? event.name?.slice(0, MAX_EVENT_NAME_LENGTH) : undefined,
    body: { stringValue: summaryOf(event) },
    attributes: keyValues(others),
    traceId,
    spanId,
  }
}
