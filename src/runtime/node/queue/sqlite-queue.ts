import { resolve } from 'node:path'
import { assertValid, count, matching, objectOf } from '../../core/options/rules'
import { MEBIBYTE } from '../../core/values/units'
import type { DrainQueue } from '../../drains/pipeline/backlog'
import { DurableBacklog } from './durable-backlog'
import { QueueDisk } from './queue-disk'

/** What `sqliteQueue` takes. */
export interface SqliteQueueOptions {
  /** Ties stored records to their drain across restarts and processes. Give each drain its own, and keep it. */
  name: string
  /** @default '.data/logbook/queue-<name>.sqlite', from the working directory */
  path?: string
  /** The cap on stored JSON. Beyond it, the oldest records are dropped. @default 1 GiB */
  maxBytes?: number
}

/**
 * Makes a pipeline durable: its records stay on disk until they have arrived, through outages, restarts and crashes.
 *
 * @example
 * createDrainPipeline({ queue: sqliteQueue({ name: 'axiom' }) })(createAxiomDrain())
 */
export function sqliteQueue(options: SqliteQueueOptions): DrainQueue {
  const nameRule = matching(/^\w[\w.-]{0,63}$/, 'a name of up to 64 letters, digits, dots, dashes and underscores')
  assertValid(objectOf({ name: nameRule, path: matching(/\S/, 'a path'), maxBytes: count }), { ...options, name: options?.name ?? null }, 'sqliteQueue')
  const { name, path = `.data/logbook/queue-${name}.sqlite`, maxBytes = 1024 * MEBIBYTE } = options
  let isTaken = false
  return {
    name,
    open(host) {
      // Each would deliver a share of the other's records.
      if (isTaken) throw new TypeError(`[logbook] The queue "${name}" serves a drain already. Give each drain a sqliteQueue with a name of its own.`)
      isTaken = true
      return new DurableBacklog(host, new QueueDisk(name, resolve(path)), maxBytes)
    },
  }
}
