import { printable } from '../../runtime/core/console/printable'
import type { JsonSchema } from '../../runtime/core/schemas/json-schema'
import { GENERATED_NOTICE, jsonLiteral, oneLine } from './source-text'
import { type Declaration, modelTypes, type Type } from './type-model'

const RESERVED = ['EventPayloads', 'EventName', 'CatalogEvent', 'Record', 'Array']

/** No text may end the comment, or pass for a tag such as `@ts-ignore`. */
function comment(description: string | undefined, indent: string, isDeprecated?: boolean): string[] {
  const text = description && printable(oneLine(description)).replaceAll('*/', '*\\/').replace(/(?<!\w)@/g, '\\@')
  const parts = [text, isDeprecated && '@deprecated'].filter(Boolean)
  return parts.length ? [`${indent}/** ${parts.join(' ')} */`] : []
}

function write(type: Type): string {
  switch (type.kind) {
    case 'integer': return 'number'
    case 'literal': return jsonLiteral(type.value)
    case 'named': return type.name
    case 'list': return type.of.kind === 'union' ? `(${write(type.of)})[]` : `${write(type.of)}[]`
    case 'map': return `{ [key: string]: ${write(type.of)} }`
    case 'tuple': return `[${type.members.map(write).join(', ')}]`
    case 'union': return [...new Set(type.members.map(write))].join(' | ') || 'never'
    default: return type.kind
  }
}

function declare({ name, description, isDeprecated, members, isOpen, alias }: Declaration): string {
  const heading = comment(description, '', isDeprecated)
  if (!members?.length) return [...heading, `export type ${name} = ${alias ? write(alias) : `Record<string, ${isOpen ? 'unknown' : 'never'}>`}`].join('\n')
  const lines = members.flatMap(({ key, type, isRequired, description }) => [...comment(description, '  '), `  ${/^[a-z_$][\w$]*$/i.test(key) ? key : jsonLiteral(key)}${isRequired ? '' : '?'}: ${write(type)}`])
  return [...heading, `export interface ${name} {`, ...lines, ...isOpen ? ['  [key: string]: unknown'] : [], '}'].join('\n')
}

/** Types for a program that reads the records. They import nothing. */
export function toTypeScript(document: JsonSchema): string {
  const { declarations, events } = modelTypes(document, RESERVED)
  return `${[
    `// ${GENERATED_NOTICE}`,
    ...declarations.map(declare),
    ['/** The payload of each event, by name. */', 'export interface EventPayloads {', ...events.map(({ name, typeName }) => `  ${jsonLiteral(name)}: ${typeName}`), '}'].join('\n'),
    'export type EventName = keyof EventPayloads',
    '/** Checking `name` narrows `payload`. */\nexport type CatalogEvent = { [Name in EventName]: { name: Name, payload: EventPayloads[Name] } }[EventName]',
  ].join('\n\n')}\n`
}
