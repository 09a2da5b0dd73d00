import type { SchemaMap } from '../schemas/schema'
import type { CatalogEvent, Publisher } from './publisher'

/** A publisher that keeps what it gets. */
export interface MemoryPublisher<Map extends SchemaMap = SchemaMap> extends Publisher<Map> {
  /** The events so far, oldest first. */
  capture: () => CatalogEvent<Map>[]
  clear: () => void
}

/** Keeps the latest `limit` events in memory, for tests. */
export function memoryPublisher<Map extends SchemaMap = SchemaMap>({ limit = 100_000 }: { limit?: number } = {}): MemoryPublisher<Map> {
  let events: CatalogEvent<Map>[] = []
  return {
    name: 'memory',
    publish(event) {
      if (events.push(event) >= limit * 2) events = events.slice(-limit)
    },
    capture: () => events.slice(-limit),
    clear: () => void (events = []),
  }
}
