import { emit } from '../browser/use-catalog'

/** What `v-track` bound to each element. */
export const bindings = new WeakMap<Element, [name: string, payload?: unknown]>()

function payloadOf(element: Element): unknown {
  const json = element.getAttribute('data-track-payload')
  try {
    return json ? JSON.parse(json) : {}
  }
  catch {
    console.warn('[logbook] data-track-payload is not JSON, so the event is sent without it:', element)
    return {}
  }
}

/** The nearest element on an event's path that names an event in `attribute`, or through `v-track`. */
export function trackedElement(event: Event, attribute: string = 'data-track'): Element | undefined {
  return event.composedPath().find((target): target is Element => target instanceof Element && (target.hasAttribute(attribute) || (attribute === 'data-track' && bindings.has(target))))
}

/** Emits the event that an element names, with its payload and what was measured. */
export function emitFor(element: Element, attribute: string = 'data-track', measured?: object): void {
  const [name, payload = {}] = (attribute === 'data-track' && bindings.get(element)) || [element.getAttribute(attribute)!, payloadOf(element)]
  void emit(name, measured ? { ...payload as object, ...measured } : payload)
}
