import type { DrainStats } from '../core/delivery/outlets'
import { assertValid, callable } from '../core/options/rules'
import type { DrainContext } from '../core/records/record'
import { withTimeout } from './pipeline/attempt'
import { DEFAULT_TIMEOUT_MS, type DrainPipelineOptions, pipelineRule } from './pipeline/options'
import { Pipeline } from './pipeline/pipeline'

/** A hook listener that batches what it is given and delivers it in the background. */
export interface Drain<Item = DrainContext> {
  (record: Item | Item[]): void
  readonly name: string
  /** Sends now, once, past the pipeline. It throws on failure. */
  send: (batch: Item[]) => Promise<void>
  /** Resolves when what is held, and what comes meanwhile, has arrived, was dropped, or waits in a durable queue. */
  flush: () => Promise<void>
  /** Records that have neither arrived nor been dropped. */
  readonly pending: number
  stats: () => DrainStats
}

/** Takes a batch somewhere, and throws if it could not. `signal` aborts when its time is up. */
export type BatchHandler<Item = DrainContext> = (batch: Item[], options: { signal: AbortSignal }) => unknown

/** Runs one request under the pipeline's time limit, or else under `timeoutMs`. */
export type Timed = <Result>(request: (signal: AbortSignal) => Result, timeoutMs?: number) => Promise<Awaited<Result>>

/** What a drain is made of, apart from its pipeline. */
export interface Destination<Item = DrainContext> {
  name: string
  /** Every wait in it must go through `timed`. */
  send: (batch: Item[], timed: Timed) => Promise<unknown>
  /** Where there is one, the pipeline uses it in place of `send`, and so can deliver even while the process exits. */
  sendSync?: (batch: Item[]) => void
  /** Runs before a record is buffered. It gives the record to keep, or nothing to pass it over. */
  prepare?: (record: Item) => Item | undefined
  /** What the destination needs of any pipeline, unless the user says otherwise. */
  pipeline?: Pick<DrainPipelineOptions<Item>, 'batch' | 'retry' | 'concurrency' | 'maxBufferSize'>
  /** Called when another pipeline takes the destination over. */
  release?: () => void
}

const DESTINATION: unique symbol = Symbol.for('nuxt-logbook.destination.v1')

/** Lets a pipeline that wraps `listener` reach past it. */
export function attachDestination<Listener extends object, Item>(listener: Listener, destination: Destination<Item>): Listener {
  return Object.defineProperties(listener, { [DESTINATION]: { value: destination }, name: { value: destination.name } })
}

export function destinationOf<Item>(drain: BatchHandler<Item>): Destination<Item> {
  const { [DESTINATION]: known, send, name } = drain as typeof drain & { [DESTINATION]?: Destination<Item>, send?: BatchHandler<Item> }
  const handler = typeof send === 'function' ? send.bind(drain) : drain
  return known ?? { name: name || 'custom', send: (batch, timed) => timed(signal => handler(batch, { signal })) }
}

export function prepareAll<Item>({ prepare }: Pick<Destination<Item>, 'prepare'>, input: Item | Item[]): Item[] {
  const records = Array.isArray(input) ? input : [input]
  return prepare ? records.map(prepare).filter(record => record !== undefined) : records
}

/** Makes a drain of a destination. This is how every built-in drain gets its `name`, `send` and default pipeline. */
export function defineDrain<Item = DrainContext>(destination: Destination<Item>, options: DrainPipelineOptions<Item> = {}): Drain<Item> {
  const name = options.name ?? options.queue?.name ?? destination.name
  const defaults = destination.pipeline ?? {}
  const transport = (batch: Item[], onRequest?: (timeoutMs: number) => void): Promise<unknown> => destination.send(batch, (request, ownTimeoutMs) => {
    const timeoutMs = options.timeoutMs ?? ownTimeoutMs ?? DEFAULT_TIMEOUT_MS
    onRequest?.(timeoutMs)
    return withTimeout(timeoutMs, request)
  })
  const pipeline = new Pipeline(name, { send: transport, sendSync: destination.sendSync }, { ...defaults, ...options, batch: { ...defaults.batch, ...options.batch }, retry: { ...defaults.retry, ...options.retry } })

  function listener(input: Item | Item[]): void {
    for (const record of prepareAll(destination, input)) pipeline.push(record)
  }

  return Object.defineProperties(attachDestination(listener, { ...destination, name, release: () => pipeline.standDown() }), Object.getOwnPropertyDescriptors({
    async send(batch: Item[]): Promise<void> {
      const records = prepareAll(destination, batch)
      if (records.length) await transport(records)
    },
    flush: () => pipeline.flush(),
    stats: () => pipeline.stats(),
    get pending(): number {
      return pipeline.stats().pending
    },
  })) as Drain<Item>
}

/**
 * Batches, retries and bounds the records of any drain, and flushes them at shutdown.
 * A function is called with each batch. A built-in drain has its default pipeline replaced.
 *
 * @example
 * nitro.hooks.hook('logbook:drain', createDrainPipeline({ batch: { size: 500 } })(createAxiomDrain()))
 */
export function createDrainPipeline<Item = DrainContext>(options: DrainPipelineOptions<Item> = {}): (drain: BatchHandler<Item>) => Drain<Item> {
  assertValid(pipelineRule, options, 'createDrainPipeline')
  return (drain) => {
    assertValid(callable, drain ?? null, 'the drain given to createDrainPipeline')
    const destination = destinationOf(drain)
    destination.release?.()
    return defineDrain(destination, options)
  }
}
