import { findDeclaration, isNode, type SyntaxNode, walk } from '../syntax-tree'
import { enumIn, findExport, type Modules, nameOf, type Place } from './modules'

type Api = 'useCatalog' | 'defineCatalog' | 'createWrappers'

/** One thing that an expression may stand for: a part of our API, a string, or an object, array or function in the source. */
export type Value = Api | 'emitter' | 'emit' | 'nothing' | 'unknown' | { text: string } | { node: SyntaxNode, place: Place }

export interface Evaluator {
  valuesOf: (node: unknown, place: Place) => Value[]
  membersOf: (values: Value[], key: string | undefined) => Value[]
}

const API = new Set(['useCatalog', 'defineCatalog', 'createWrappers'])
const OUR_MODULES = /^(?:#imports$|#logbook\/|nuxt-logbook(?:\/|$))/
const TRANSPARENT = /^(?:TS(?:As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|JSXExpressionContainer|AwaitExpression)$/
const FUNCTION = /^(?:(?:Arrow)?FunctionExpression|FunctionDeclaration|ObjectMethod)$/
const MAX_STEPS = 2000
const MAX_DEPTH = 60
const MAX_VALUES = 100

function inside(node: SyntaxNode, { file, ancestors }: Place): Place {
  return { file, ancestors: [...ancestors, node] }
}

/** The keys that lead from the whole of a destructuring pattern to `name`. */
function pathTo(pattern: unknown, name: string): (string | undefined)[] | undefined {
  if (!isNode(pattern)) return undefined
  if (pattern.type === 'Identifier') return pattern.name === name ? [] : undefined
  if (pattern.type === 'AssignmentPattern') return pathTo(pattern.left, name)
  for (const [index, part] of ((pattern.properties ?? pattern.elements ?? []) as (SyntaxNode | null)[]).entries()) {
    const rest = pathTo(pattern.elements ? part : part?.value, name)
    if (rest) return [pattern.elements ? String(index) : part!.computed ? undefined : nameOf(part!.key), ...rest]
  }
}

function isTypedAsEmitter(pattern: SyntaxNode): boolean {
  const names: unknown[] = []
  if (isNode(pattern.typeAnnotation)) walk(pattern.typeAnnotation, node => void names.push(node.name))
  return names.some(name => name === 'useCatalog' || name === 'AppSchemas' || name === 'Catalog' || name === 'catalog')
}

/** Works out what expressions stand for without running them, through variables, imports, auto-imports and return values. */
export function createEvaluator(modules: Modules): Evaluator {
  let steps = 0
  let depth = 0

  /** Code can refer to itself, so each question has a budget. */
  function bounded(work: () => Value[]): Value[] {
    if (!depth) steps = 0
    if (++steps > MAX_STEPS || depth > MAX_DEPTH) return ['unknown']
    depth++
    const values = work()
    depth--
    return values.length && values.length <= MAX_VALUES ? values : ['unknown']
  }

  function exported(file: string | undefined, name: string): Value[] {
    if (file && name === 'default' && modules.catalogFiles.includes(file)) return ['emitter']
    const program = file && modules.programs.get(file)
    if (!program) return ['unknown']
    const place = { file, ancestors: [program] }
    const { statement, specifier } = findExport(program, name) ?? {}
    if (!statement) return (program.body as SyntaxNode[]).flatMap(({ type, source }) => type === 'ExportAllDeclaration' ? imported(source, name, file) : []).filter(value => value !== 'unknown')
    if (statement.source) return imported(statement.source, nameOf(specifier!.local), file)
    return name === 'default' && !specifier ? valuesOf(statement.declaration, place) : variable(nameOf(specifier?.local) ?? name, place)
  }

  /** Without `name`, the whole module. */
  function imported(source: unknown, name: string | undefined, importer: string): Value[] {
    return bounded(() => {
      if (name === undefined) return [{ node: { type: 'Namespace', start: 0, end: 0, source }, place: { file: importer, ancestors: [] } }]
      const file = modules.resolveImport(nameOf(source)!, importer)
      if (!file && API.has(name)) return [name as Api]
      return exported(OUR_MODULES.test(nameOf(source)!) ? modules.autoImportsOf(name, importer)[0] : file, name)
    })
  }

  function assignedValues(name: string, place: Place): Value[] {
    const values: Value[] = []
    walk(place.ancestors.at(-1)!, (node, ancestors) => {
      const path = node.type === 'AssignmentExpression' ? pathTo(node.left, name) : undefined
      if (path) values.push(...node.operator === '+=' ? ['unknown' as const] : path.reduce(membersOf, valuesOf(node.right, { file: place.file, ancestors: [...ancestors] })))
      return undefined
    }, place.ancestors.slice(0, -1))
    return values
  }

  function variable(name: string, { file, ancestors }: Place): Value[] {
    const level = ancestors.findLastIndex(scope => findDeclaration(name, [scope]))
    if (level < 0) {
      const enumeration = enumIn(ancestors[0]!.body as SyntaxNode[], name)
      if (enumeration) return [{ node: enumeration, place: { file, ancestors: ancestors.slice(0, 1) } }]
      return name === 'undefined' ? ['nothing'] : API.has(name) ? [name as Api] : exported(modules.autoImportsOf(name, file)[0], name)
    }
    const place = { file, ancestors: ancestors.slice(0, level + 1) }
    const declaration = findDeclaration(name, place.ancestors)!
    if (declaration.type === 'ImportDeclaration') {
      const specifier = (declaration.specifiers as SyntaxNode[]).find(({ local }) => nameOf(local) === name)!
      return imported(declaration.source, specifier.type === 'ImportDefaultSpecifier' ? 'default' : nameOf(specifier.imported), file)
    }
    if (declaration.type === 'FunctionDeclaration' && declaration !== ancestors[level]) return [{ node: declaration, place }]
    const pattern = [declaration.params, declaration.id].flat().find(candidate => pathTo(candidate, name)) as SyntaxNode | undefined
    const path = pathTo(pattern, name)
    if (!pattern || !path) return ['unknown']
    if (isTypedAsEmitter(pattern)) return path.reduce(membersOf, ['emitter'])
    if (declaration.type !== 'VariableDeclarator') return ['unknown']
    return [...declaration.init ? path.reduce(membersOf, valuesOf(declaration.init, place)) : [], ...assignedValues(name, place)]
  }

  function member(value: Value, key: string | undefined): Value[] {
    if (value === 'emitter') return [key === 'emit' || key === 'emitAsync' ? 'emit' : 'unknown']
    if (key === undefined || typeof value === 'string' || 'text' in value) return ['unknown']
    const { node, place } = value
    if (node.type === 'Namespace') return imported(node.source, key, place.file)
    if (node.type === 'ArrayExpression') return valuesOf((node.elements as unknown[])[Number(key)], place)
    for (const part of ((node.properties ?? node.members ?? []) as SyntaxNode[]).toReversed()) {
      const spread = part.type === 'SpreadElement' ? membersOf(valuesOf(part.argument, place), key) : []
      if (spread.some(found => found !== 'unknown')) return spread
      if (!part.computed && nameOf(part.key ?? part.id) === key) return valuesOf(part.value ?? part.initializer ?? part, place)
    }
    return ['unknown']
  }

  function membersOf(values: Value[], key: string | undefined): Value[] {
    return bounded(() => values.flatMap(value => member(value, key)))
  }

  function returned(callee: Value): Value[] {
    if (callee === 'useCatalog' || callee === 'defineCatalog') return ['emitter']
    if (typeof callee === 'string' || 'text' in callee || !FUNCTION.test(callee.node.type)) return ['unknown']
    const body = callee.node.body as SyntaxNode
    const { file, ancestors: outer } = inside(callee.node, callee.place)
    if (body.type !== 'BlockStatement') return valuesOf(body, { file, ancestors: outer })
    const values: Value[] = []
    walk(body, (node, ancestors) => {
      if (node.type === 'ReturnStatement') values.push(...valuesOf(node.argument, { file, ancestors: [...ancestors] }))
      return FUNCTION.test(node.type) ? false : undefined
    }, outer)
    return values
  }

  function joined(parts: Value[][]): Value[] {
    return parts.reduce((starts, ends) => starts.slice(0, MAX_VALUES + 1).flatMap(start => ends.map((end): Value => {
      return typeof start === 'object' && typeof end === 'object' && 'text' in start && 'text' in end ? { text: start.text + end.text } : 'unknown'
    })))
  }

  function evaluate(node: SyntaxNode, place: Place): Value[] {
    const of = (part: unknown): Value[] => valuesOf(part, place)
    if (TRANSPARENT.test(node.type)) return of(node.expression ?? node.argument)
    if (FUNCTION.test(node.type)) return [{ node, place }]
    switch (node.type.replace('Optional', '')) {
      case 'StringLiteral': return [{ text: node.value as string }]
      case 'NullLiteral': return ['nothing']
      case 'ObjectExpression': case 'ArrayExpression': return [{ node, place }]
      case 'Identifier': return variable(node.name as string, place)
      case 'ConditionalExpression': return [...of(node.consequent), ...of(node.alternate)]
      case 'LogicalExpression': return [...node.operator === '&&' ? [] : of(node.left), ...of(node.right)]
      case 'BinaryExpression': return node.operator === '+' ? joined([of(node.left), of(node.right)]) : ['unknown']
      case 'TemplateLiteral': return joined((node.quasis as { value: { cooked: string } }[]).flatMap(({ value }, index) => [...index ? [of((node.expressions as unknown[])[index - 1])] : [], [{ text: value.cooked }]]))
      case 'MemberExpression': {
        const keys = node.computed && (node.property as SyntaxNode).type !== 'NumericLiteral' ? of(node.property).map(key => typeof key === 'object' && 'text' in key ? key.text : undefined) : [nameOf(node.property)]
        return keys.flatMap(key => membersOf(of(node.object), key))
      }
      case 'CallExpression': {
        const [callee, [first]] = [node.callee as SyntaxNode, node.arguments as SyntaxNode[]]
        if (callee.type === 'Import') return first?.type === 'StringLiteral' ? imported(first, undefined, place.file) : ['unknown']
        return nameOf(callee.object) === 'Object' && nameOf(callee.property) === 'freeze' ? of(first) : of(callee).flatMap(returned)
      }
      default: return ['unknown']
    }
  }

  function valuesOf(node: unknown, place: Place): Value[] {
    return bounded(() => isNode(node) ? evaluate(node, place) : ['unknown'])
  }

  return { valuesOf, membersOf }
}
