import { assertValid, numberFrom } from '../options/rules'
import type { SchemaMap } from '../schemas/schema'
import type { CatalogEvent, Publisher } from './publisher'

/** What `sampledPublisher` takes. */
export interface SampledPublisherOptions<Map extends SchemaMap> {
  /** Return true for an event that must pass whatever the rate. */
  keep?: (event: CatalogEvent<Map>) => boolean
  random?: () => number
}

/** Passes on a share of the events, from 0 to 1. */
export function sampledPublisher<Map extends SchemaMap = SchemaMap>(rate: number, inner: Publisher<Map>, { keep, random = Math.random }: SampledPublisherOptions<Map> = {}): Publisher<Map> {
  assertValid(numberFrom(0, 1), rate ?? null, 'rate')
  return {
    name: `sampled(${inner.name})`,
    filter: event => !inner.filter || inner.filter(event),
    publish: event => keep?.(event) || random() < rate ? inner.publish(event) : undefined,
  }
}
