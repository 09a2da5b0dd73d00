import type { Scope } from './scope'

export interface SpanIds {
  traceId: string
  spanId: string
  traceFlags: string
  traceState?: string
}

/** W3C headers that carry a trace to another service. */
export type TraceHeaders = { traceparent?: string, tracestate?: string } & Record<string, string>

interface OtelSpanContext {
  traceId: string
  spanId: string
  traceFlags: number
  traceState?: { serialize: () => string }
}

interface OtelGlobal {
  context?: { active: () => { getValue: (key: symbol) => { spanContext: () => OtelSpanContext } | undefined } }
}

// The OpenTelemetry API shares itself under these keys, so reading it takes no dependency.
const OTEL_API: unique symbol = Symbol.for('opentelemetry.js.api.1')
const OTEL_SPAN = Symbol.for('OpenTelemetry Context Key SPAN')

const TRACEPARENT = /^(?!ff)([\da-f]{2})-([\da-f]{32})-([\da-f]{16})-([\da-f]{2})(-[^,]*)?$/
const TRACESTATE_MEMBER = /^[a-z\d][a-z\d_*/@-]{0,255}=[\x20-\x2B\x2D-\x3C\x3E-\x7E]{1,256}$/
const MAX_MEMBERS = 32
const MAX_TRACESTATE_LENGTH = 512
const LONG_MEMBER = 128

export function isTraceId(value: unknown): value is string {
  return typeof value === 'string' && /^(?!0+$)[\da-f]{32}$/.test(value)
}

export function isSpanId(value: unknown): value is string {
  return typeof value === 'string' && /^(?!0+$)[\da-f]{16}$/.test(value)
}

/** Only the sampled and random bits are defined; others are sent on as 0. */
function formatFlags(flags: number): string {
  return `0${flags & 3}`
}

function cleanTraceState(header: string): string | undefined {
  const members = header.split(',').map(member => member.trim()).filter(Boolean)
  if (members.length > MAX_MEMBERS || !members.every(member => TRACESTATE_MEMBER.test(member))) return undefined
  while (members.join(',').length > MAX_TRACESTATE_LENGTH) members.splice(members.findLastIndex(member => member.length > LONG_MEMBER), 1)
  return members.join(',') || undefined
}

/** The caller's span, or nothing if `traceparent` is not valid. A bad `tracestate` is dropped by itself. */
export function parseTraceHeaders(traceparent: unknown, tracestate: unknown): SpanIds | undefined {
  if (typeof traceparent !== 'string') return undefined
  const [, version, traceId, spanId, flags, rest] = TRACEPARENT.exec(traceparent.trim()) ?? []
  if (!isTraceId(traceId) || !isSpanId(spanId) || (version === '00' && rest)) return undefined
  return { traceId, spanId, traceFlags: formatFlags(Number.parseInt(flags!, 16)), traceState: typeof tracestate === 'string' ? cleanTraceState(tracestate) : undefined }
}

/** The active OpenTelemetry span, if an SDK is running and has one. */
export function activeSpan(): SpanIds | undefined {
  const api = (globalThis as { [OTEL_API]?: OtelGlobal })[OTEL_API]
  if (!api) return undefined
  const span = api.context?.active().getValue(OTEL_SPAN)?.spanContext()
  if (!span || !isTraceId(span.traceId) || !isSpanId(span.spanId)) return undefined
  return { traceId: span.traceId, spanId: span.spanId, traceFlags: formatFlags(span.traceFlags), traceState: span.traceState?.serialize() }
}

export function traceHeadersFor(scope: Scope): TraceHeaders {
  const { traceId, spanId, traceFlags = '01', traceState } = activeSpan() ?? scope
  if (!traceId || !spanId) return {}
  return { traceparent: `00-${traceId}-${spanId}-${traceFlags}`, ...traceState && { tracestate: traceState } }
}
