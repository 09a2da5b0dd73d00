import { assertValid } from '../../core/options/rules'
import type { CatalogEvent, Publisher } from '../../core/publishers/publisher'
import type { DrainContext } from '../../core/records/record'
import type { SchemaMap } from '../../core/schemas/schema'
import { defineDrain, type Drain, type Timed } from '../drain'
import { BatchError, type Failure, toDeliveryError } from '../pipeline/delivery-error'

/**
 * Makes a drain of a catalog publisher. It gets the catalog events of the browser and the server,
 * after sampling and redaction, with their payloads as JSON.
 */
export function createPublisherDrain<Map extends SchemaMap>(publisher: Publisher<Map>): Drain {
  assertValid({ expects: 'an object with a `publish` function', accepts: value => typeof (value as Publisher | null)?.publish === 'function' }, publisher ?? null, 'the publisher given to createPublisherDrain')

  function toEvent({ event: { name, payload, timestamp, meta } }: DrainContext): CatalogEvent<Map> {
    return { name, payload, timestamp: new Date(timestamp), ...meta && { meta } } as CatalogEvent<Map>
  }

  async function send(batch: DrainContext[], timed: Timed): Promise<void> {
    const failures: Failure<DrainContext>[] = []
    await Promise.all(batch.map(context => timed(() => publisher.publish(toEvent(context))).catch(error => failures.push({ items: [context], error: toDeliveryError(error) }))))
    if (failures.length) throw new BatchError(failures)
  }

  return defineDrain({
    name: publisher.name || 'publisher',
    send,
    prepare: context => context.event.kind === 'event' && (!publisher.filter || publisher.filter(toEvent(context))) ? context : undefined,
    // Publishers take one event at a time, and those that batch do it themselves.
    pipeline: { batch: { size: 1 }, concurrency: 100 },
  })
}
