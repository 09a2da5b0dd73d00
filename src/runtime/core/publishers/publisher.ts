import { isThenable } from '../delivery/deadline'
import type { OutputOf, SchemaMap } from '../schemas/schema'
import type { EventTags } from '../schemas/tags'

/** One emitted event. Checking `name` narrows `payload`. */
export type CatalogEvent<Map extends SchemaMap = SchemaMap, Name extends keyof Map = keyof Map> = {
  [Key in Name]: { name: Key, payload: OutputOf<Map[Key]>, timestamp: Date, meta?: Readonly<EventTags> }
}[Name]

/** Forwards a catalog's events to one place. */
export interface Publisher<Map extends SchemaMap = SchemaMap> {
  name: string
  /** Return false to skip an event for this publisher alone. */
  filter?: (event: CatalogEvent<Map>) => boolean
  publish: (event: CatalogEvent<Map>) => void | Promise<void>
}

/** What `onPublisherError` is told. */
export interface PublisherFailure<Map extends SchemaMap = SchemaMap> {
  publisher: Publisher<Map>
  event: CatalogEvent<Map>
  error: unknown
}

function printFailure({ publisher, event, error }: PublisherFailure): void {
  console.error(`[logbook] The publisher "${publisher.name}" failed on "${event.name}":`, error)
}

/** Gives the event to each publisher, whatever the others do. Returns a promise only if one is async; it never rejects. */
export function publishToAll(publishers: readonly Publisher[], event: CatalogEvent, onFailure: (failure: PublisherFailure) => unknown = printFailure): Promise<void> | undefined {
  const unsettled: PromiseLike<unknown>[] = []
  for (const publisher of publishers) {
    const report = async (error: unknown): Promise<void> => {
      try {
        await onFailure({ publisher, event, error })
      }
      catch {
        printFailure({ publisher, event, error })
      }
    }
    try {
      const result = !publisher.filter || publisher.filter(event) ? publisher.publish(event) : undefined
      if (isThenable(result)) unsettled.push(result.then(undefined, report))
    }
    catch (error) {
      void report(error)
    }
  }
  return unsettled.length ? Promise.all(unsettled).then(() => {}) : undefined
}
