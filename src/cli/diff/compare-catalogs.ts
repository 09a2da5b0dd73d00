import type { JsonSchema } from '../../runtime/core/schemas/json-schema'
import { eventsIn, type ExportedEvent, FIELDS_KEY } from '../schema/document'
import { referenceTo } from '../schema/references'
import { createComparer, type Difference } from './compare-schemas'

/** A change to an event, or without `event`, to the typed fields. */
export interface Change extends Difference {
  event?: string
}

export function compareCatalogs(oldDocument: JsonSchema, newDocument: JsonSchema): Change[] {
  const compare = createComparer(oldDocument, newDocument)
  const [was, is] = [oldDocument, newDocument].map(document => new Map(eventsIn(document).map(event => [event.name, event]))) as [Map<string, ExportedEvent>, Map<string, ExportedEvent>]

  function compareEvent(before: ExportedEvent | undefined, after: ExportedEvent | undefined): Difference[] {
    if (!before) return [{ kind: 'added', path: '', message: 'A new event.' }]
    if (!after) return [{ kind: 'removed', path: '', message: 'The event was removed. Tag it `deprecated` until nothing sends or reads it.' }]
    // Open tabs send the input. Readers get the output, and lose only when a part of it goes or changes its type.
    const inputs = compare(before.input, after.input)
    const outputs = compare(before.output, after.output).filter(({ kind }) => kind === 'removed' || kind === 'retyped')
    const side: Difference[] = after.isServerOnly && !before.isServerOnly ? [{ kind: 'narrowed', path: '', message: 'It is now server-only, so it is refused from browsers.' }] : []
    return [...side, ...inputs, ...outputs.filter(output => !inputs.some(({ kind, path }) => kind === output.kind && path === output.path))]
  }

  const fields = { $ref: referenceTo(FIELDS_KEY) }
  const changes = [...[...new Set([...was.keys(), ...is.keys()])].flatMap(event => compareEvent(was.get(event), is.get(event)).map(difference => ({ event, ...difference }))), ...compare(fields, fields)]
  return [...new Map(changes.map(change => [JSON.stringify(change), change])).values()]
}
