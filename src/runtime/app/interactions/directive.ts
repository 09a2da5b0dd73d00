import type { DirectiveBinding, ObjectDirective } from 'vue'
import type { EventInput, EventName } from '../../core/catalog/registered'
import { bindings } from './targets'

type FileMeasure = 'file_count' | 'total_bytes'

/** A file input adds its measures by itself. */
type BoundInput<Input> = Input extends Partial<Record<FileMeasure, number>> ? [keyof Input & FileMeasure] extends [never] ? Input : Omit<Input, FileMeasure> & Partial<Input> : Input

/** What `v-track` takes: `[name, payload]`, or a name alone if the event needs no fields. */
export type TrackBinding = { [Name in EventName]: [name: Name, payload: BoundInput<EventInput<Name>>] | (Record<never, never> extends BoundInput<EventInput<Name>> ? Name : never) }[EventName]

function bind(element: Element, { value }: DirectiveBinding<TrackBinding>): void {
  bindings.set(element, typeof value === 'string' ? [value] : value)
}

/** `data-track` with types, and with a payload that need not be JSON. */
export const vTrack: ObjectDirective<Element, TrackBinding> = { mounted: bind, updated: bind, getSSRProps: () => ({}) }

declare module 'vue' {
  interface GlobalDirectives {
    vTrack: typeof vTrack
  }
}
