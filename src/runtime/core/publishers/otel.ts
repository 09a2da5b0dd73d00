import type { SchemaMap } from '../schemas/schema'
import { isFields } from '../values/fields'
import { snapshotFields } from '../values/snapshot'
import type { CatalogEvent, Publisher } from './publisher'

/** A value that OpenTelemetry accepts as an attribute. */
export type AttributeValue = string | number | boolean | string[] | number[] | boolean[]

/** What `otelPublisher` takes. */
export interface OtelPublisherOptions<Map extends SchemaMap> {
  /** The `trace` export of `@opentelemetry/api`. */
  trace: { getActiveSpan: () => { addEvent: (name: string, attributes?: Record<string, AttributeValue>, time?: Date) => unknown } | undefined }
  /** @default 'spectra.' */
  namePrefix?: string
  /** How many levels of a payload become dotted attributes. Deeper values become JSON. @default 3 */
  maxDepth?: number
  /** Makes the attributes, in place of flattening. */
  encode?: (event: CatalogEvent<Map>) => Record<string, AttributeValue>
}

function flatten(key: string, value: unknown, levelsLeft: number): [string, AttributeValue][] {
  if (value === null) return []
  if (isFields(value) && levelsLeft > 0) return Object.entries(value).flatMap(([name, member]) => flatten(key ? `${key}.${name}` : name, member, levelsLeft - 1))
  const isUniformList = Array.isArray(value) && value.every(item => typeof item !== 'object' && typeof item === typeof value[0])
  return [[key, typeof value !== 'object' || isUniformList ? value as AttributeValue : JSON.stringify(value)]]
}

/** Adds each event to the active OpenTelemetry span. Outside a span it does nothing. */
export function otelPublisher<Map extends SchemaMap = SchemaMap>({ trace, namePrefix = 'spectra.', maxDepth = 3, encode }: OtelPublisherOptions<Map>): Publisher<Map> {
  return {
    name: 'otel',
    publish(event) {
      if (!trace?.getActiveSpan) throw new TypeError('[logbook] otelPublisher needs `trace`. Pass the export of that name from @opentelemetry/api.')
      trace.getActiveSpan()?.addEvent(namePrefix + String(event.name), encode?.(event) ?? Object.fromEntries(flatten('', snapshotFields(event.payload), maxDepth)), event.timestamp)
    },
  }
}
