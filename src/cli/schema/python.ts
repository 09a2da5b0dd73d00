import { printable } from '../../runtime/core/console/printable'
import type { JsonSchema } from '../../runtime/core/schemas/json-schema'
import { GENERATED_NOTICE, jsonLiteral, oneLine } from './source-text'
import { type Declaration, type Member, modelTypes, type Type } from './type-model'

const IMPORTED = ['Any', 'Literal', 'NoReturn', 'NotRequired', 'TypedDict', 'Union']
const RESERVED = [...IMPORTED, 'None', 'True', 'False', 'EventName', 'EVENTS']
const KEYWORDS = 'False None True and as assert async await break class continue def del elif else except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield'.split(' ')
/** A field with one of these names would hide the type from the annotations after it. */
const BUILT_IN_TYPES = ['str', 'int', 'float', 'bool', 'list', 'dict', 'tuple']
const PRIMITIVES = { unknown: 'Any', string: 'str', integer: 'int', number: 'float', boolean: 'bool', null: 'None' }

function literal(value: string | number | boolean): string {
  return typeof value === 'boolean' ? (value ? 'True' : 'False') : jsonLiteral(value)
}

function isWritableLiteral(type: Type): type is Type & { kind: 'literal' } {
  return type.kind === 'literal' && (typeof type.value !== 'number' || Number.isSafeInteger(type.value))
}

/** A name that is not in `declared` yet is quoted, as a forward reference. */
function write(type: Type, declared: Set<string>): string {
  switch (type.kind) {
    case 'literal': return isWritableLiteral(type) ? `Literal[${literal(type.value)}]` : 'float'
    case 'named': return declared.has(type.name) ? type.name : `"${type.name}"`
    case 'list': return `list[${write(type.of, declared)}]`
    case 'map': return `dict[str, ${write(type.of, declared)}]`
    case 'tuple': return `tuple[${type.members.map(member => write(member, declared)).join(', ') || '()'}]`
    case 'union': {
      const values = type.members.filter(isWritableLiteral).map(({ value }) => literal(value))
      const options = [...new Set([...values.length ? [`Literal[${values.join(', ')}]`] : [], ...type.members.filter(member => !isWritableLiteral(member)).map(member => write(member, declared))])]
      return options.length > 1 ? `Union[${options.join(', ')}]` : options[0] ?? 'NoReturn'
    }
    default: return PRIMITIVES[type.kind]
  }
}

/** `#:` is the mark for documentation, and keeps the text from passing for `# type:` or `# noqa`. */
function comment(text: string | undefined, indent: string = ''): string[] {
  return text ? [`${indent}#: ${printable(oneLine(text).toWellFormed())}`] : []
}

function fitsClassSyntax({ key }: Member): boolean {
  return /^(?!__)[a-z_]\w*$/i.test(key) && ![...KEYWORDS, ...BUILT_IN_TYPES, ...IMPORTED].includes(key)
}

function declare({ name, description, isDeprecated, members, alias }: Declaration, declared: Set<string>): string[] {
  const about = [isDeprecated && 'Deprecated.', description].filter(Boolean).join(' ')
  const annotation = ({ type, isRequired }: Member): string => isRequired ? write(type, declared) : `NotRequired[${write(type, declared)}]`
  if (!members) return [...comment(about), `${name} = ${write(alias!, declared)}`]
  if (!members.every(fitsClassSyntax)) {
    return [...comment(about), `${name} = TypedDict("${name}", {`, ...members.flatMap(member => [...comment(member.description, '    '), `    ${literal(member.key)}: ${annotation(member)},`]), '})']
  }
  const body = [...about ? [`    ${literal(about.toWellFormed())}`] : [], ...members.flatMap(member => [...comment(member.description, '    '), `    ${member.key}: ${annotation(member)}`])]
  return [`class ${name}(TypedDict):`, ...body.length ? body : ['    pass']]
}

/** TypedDicts for Python 3.11 and later. */
export function toPython(document: JsonSchema): string {
  const { declarations, events } = modelTypes(document, RESERVED)
  const declared = new Set<string>()
  const blocks = declarations.map((declaration) => {
    const lines = declare(declaration, declared)
    declared.add(declaration.name)
    return lines.join('\n')
  })
  const names = write({ kind: 'union', members: events.map(({ name }) => ({ kind: 'literal', value: name })) }, declared)
  return `${[
    `"""${GENERATED_NOTICE}"""\n\nfrom typing import ${IMPORTED.join(', ')}`,
    ...blocks,
    [`EventName = ${names}`, '', '#: The type of each event\'s payload, by name.', 'EVENTS: dict[str, Any] = {', ...events.map(({ name, typeName }) => `    ${literal(name)}: ${typeName},`), '}'].join('\n'),
  ].join('\n\n\n')}\n`
}
