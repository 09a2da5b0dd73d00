import type { CatalogEvent } from '../publishers/publisher'
import { type SchemaIssue, type SchemaMap, validate } from '../schemas/schema'
import { asFields, isFields } from '../values/fields'

/** Why an item of a batch was refused. */
export type RejectionReason = 'unknown_event' | 'schema_mismatch' | 'malformed' | 'rate_limited'

/** An item that was refused. It holds no value of the payload. */
export interface RejectedEvent {
  /** The item's place in the batch, or -1 if the body as a whole is not a batch. */
  index: number
  name?: string
  reason: RejectionReason
  issues?: SchemaIssue[]
}

/** The result of `parseEventBatch`. */
export interface ParsedBatch<Map extends SchemaMap> {
  /** Their payloads are the schemas' output. */
  accepted: CatalogEvent<Map>[]
  rejected: RejectedEvent[]
}

export const DEFAULT_MAX_EVENTS = 1000

const MAX_ISSUES = 10
const MAX_NAME_LENGTH = 200

export function rejection(index: number, name: unknown, reason: RejectionReason, issues?: SchemaIssue[]): RejectedEvent {
  return { index, ...typeof name === 'string' && { name: name.slice(0, MAX_NAME_LENGTH) }, reason, ...issues && { issues: issues.slice(0, MAX_ISSUES) } }
}

/** Milliseconds since 1970 for a number or an ISO text that is a real time. */
export function parseTime(value: unknown): number | undefined {
  const time = typeof value === 'string' || typeof value === 'number' ? new Date(value).getTime() : Number.NaN
  return Number.isNaN(time) ? undefined : time
}

/** Validates an untrusted `{ events: [{ name, payload, timestamp? }] }`, or its JSON text, item by item. It never throws. */
export function parseEventBatch<Map extends SchemaMap>(schemas: Map, body: unknown, { maxEvents = DEFAULT_MAX_EVENTS }: { maxEvents?: number } = {}): ParsedBatch<Map> {
  const { events } = asFields(body)
  if (!Array.isArray(events)) return { accepted: [], rejected: [rejection(-1, undefined, 'malformed')] }
  const batch: ParsedBatch<Map> = { accepted: [], rejected: [] }
  for (const [index, item] of events.entries()) {
    const { name, payload, timestamp } = isFields(item) ? item : {} as Record<string, undefined>
    if (index >= maxEvents) batch.rejected.push(rejection(index, name, 'rate_limited'))
    else if (typeof name !== 'string') batch.rejected.push(rejection(index, name, 'malformed'))
    else if (!Object.hasOwn(schemas, name)) batch.rejected.push(rejection(index, name, 'unknown_event'))
    else {
      const parsed = validate(schemas[name]!, payload)
      if (parsed.issues) batch.rejected.push(rejection(index, name, 'schema_mismatch', parsed.issues))
      else batch.accepted.push({ name, payload: parsed.value, timestamp: new Date(parseTime(timestamp) ?? Date.now()) } as CatalogEvent<Map>)
    }
  }
  return batch
}
