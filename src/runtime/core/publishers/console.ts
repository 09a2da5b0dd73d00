import { runAsListener } from '../delivery/listener-scope'
import type { SchemaMap } from '../schemas/schema'
import { snapshot } from '../values/snapshot'
import type { CatalogEvent, Publisher } from './publisher'

/** An event as JSON, whatever its payload holds. */
export function serializeEvent<Map extends SchemaMap>({ name, payload, timestamp }: CatalogEvent<Map>): string {
  return JSON.stringify({ name, payload: snapshot(payload), timestamp })
}

/** Prints each event as a line of JSON on stderr. `captureOutput` leaves the line alone. */
export function consolePublisher<Map extends SchemaMap = SchemaMap>(): Publisher<Map> {
  return { name: 'console', publish: event => runAsListener(() => console.error(serializeEvent(event))) }
}
