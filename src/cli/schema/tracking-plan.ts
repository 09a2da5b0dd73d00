import type { EventEntry } from '../../runtime/core/catalog/connect'
import type { JsonSchema } from '../../runtime/core/schemas/json-schema'
import { markdownText } from '../../runtime/node/report-coverage'
import { FIELDS_KEY } from './document'
import { inPlainWords } from './plain-words'
import { asSchema, casesOf, flatten, referenceTo } from './references'
import { GENERATED_NOTICE, oneLine } from './source-text'

interface FieldRow {
  path: string
  types: Set<string>
  isAlways: boolean
  notes: string
}

function cell(text: string | undefined): string {
  return markdownText(oneLine(text ?? ''))
}

function table(headings: string[], rows: (string | undefined)[][]): string {
  return [headings, headings.map(() => '---'), ...rows.map(row => row.map(cell))].map(row => `| ${row.join(' | ')} |`).join('\n')
}

/** A row for each field at any depth. `references` are those on the way here, which a recursive schema comes back to. */
function rowsOf(document: JsonSchema, schema: JsonSchema | boolean, path: string, references: string[]): FieldRow[] {
  const { $ref, anyOf, oneOf } = asSchema(schema)
  const entered = [$ref, ...(anyOf ?? oneOf ?? []).map(option => option.$ref)].filter(reference => reference !== undefined)
  if (entered.some(reference => references.includes(reference))) return []
  const below = [...references, ...entered]
  const cases = casesOf(document, schema)
  const groups = cases.filter(option => option.properties)
  return cases.flatMap(({ properties = {}, items, additionalProperties }) => [
    ...Object.entries(properties).flatMap(([key, member]) => {
      const { description, default: fallback } = flatten(document, member)
      const notes = [description, fallback !== undefined && `Default: ${JSON.stringify(fallback)}.`].filter(Boolean).join(' ')
      const inner = path ? `${path}.${key}` : key
      return [{ path: inner, types: new Set([inPlainWords(document, member)]), isAlways: groups.every(group => group.required?.includes(key)), notes }, ...rowsOf(document, member, inner, below)]
    }),
    ...items ? rowsOf(document, items, `${path}[]`, below) : [],
    ...additionalProperties ? rowsOf(document, additionalProperties, path ? `${path}.*` : '*', below) : [],
  ])
}

function fieldTable(document: JsonSchema, definition: string): string | undefined {
  // The cases of a union may each have the same field.
  const rows = new Map<string, FieldRow>()
  for (const row of rowsOf(document, { $ref: referenceTo(definition) }, '', [])) {
    if (rows.has(row.path)) row.types.forEach(type => rows.get(row.path)!.types.add(type))
    else rows.set(row.path, row)
  }
  return rows.size ? table(['Field', 'Type', 'Always present', 'Notes'], [...rows.values()].map(({ path, types, isAlways, notes }) => [path, [...types].join(' or '), isAlways ? 'yes' : 'no', notes])) : undefined
}

function section(document: JsonSchema, { name, tags, meta = {} }: EventEntry): string[] {
  const schema = flatten(document, { $ref: referenceTo(name) })
  const facts: [label: string, value: string | false | undefined][] = [
    ['Meaning', schema.description],
    ['Deprecated', tags.deprecated === true ? 'yes' : tags.deprecated],
    ['Owner', tags.owner],
    ['Sent by', tags.side === 'server' && 'the server only'],
    ['Kept', tags.sampleRate !== undefined && tags.sampleRate < 1 && `${Number((tags.sampleRate * 100).toPrecision(6))}% of occurrences`],
    ['Hidden in records', tags.redact?.join(', ')],
    ...Object.entries(meta).map(([key, value]): [string, string] => [key, typeof value === 'object' ? JSON.stringify(value) : String(value)]),
  ]
  const withoutFields = schema.properties && !schema.additionalProperties ? 'It has no fields.' : `It carries: ${cell(inPlainWords(document, schema))}.`
  return [`### ${cell(name)}`, facts.flatMap(([label, value]) => value ? `- **${cell(label)}:** ${cell(value)}` : []).join('\n'), fieldTable(document, name) ?? withoutFields]
}

/** The catalog as a tracking plan in Markdown. */
export function toTrackingPlan(document: JsonSchema, events: EventEntry[]): string {
  const overview = events.map(({ name, tags }) => [name, [tags.deprecated && 'Deprecated.', document.$defs![name]!.description].filter(Boolean).join(' '), tags.owner])
  const fields = fieldTable(document, FIELDS_KEY)
  return `${[
    '# Tracking plan',
    GENERATED_NOTICE,
    table(['Event', 'Meaning', 'Owner'], overview),
    '## Events',
    ...events.flatMap(event => section(document, event)),
    ...fields ? ['## Request fields', 'The record of a request or a task may carry these.', fields] : [],
  ].filter(Boolean).join('\n\n')}\n`
}
