import type { ErrorDetails } from '../../core/errors/describe-error'
import type { Level } from '../../core/records/levels'
import type { Fields } from '../../core/values/fields'

/** Where and for whom an item was made. */
export interface ItemContext {
  sessionId?: string
  traceId?: string
  spanId?: string
  buildId?: string
  path?: string
  route?: string
  identity?: Fields
}

/** A value that JSON cannot carry as it is: its path in the payload, and what to revive it as. */
export type TypeMark = [path: string[], type: 'date' | 'bigint']

export type ItemBody
  = | { kind: 'event', name: string, payload: unknown, types?: TypeMark[] }
    | { kind: 'log', level: Level, message?: string, tag?: string, fields?: Fields }
    | { kind: 'error', error: ErrorDetails, fields?: Fields }

/** One entry of a batch, in version 1 of the format. */
export type Item = ItemBody & { eventId: string, timestamp: number, seq: number, context: ItemContext }

/** What a `logbook:beforeSend` listener receives. It may change `item`, or call `drop()`, before it returns. */
export interface BeforeSendContext {
  item: Item
  drop: () => void
}
