import { isNode, type SyntaxNode, walk } from '../syntax-tree'
import { type Modules, nameOf, type Place } from './modules'
import { valueOfType } from './patterns'
import { createBudget, type Evaluator, isWritten, joined, textOf, type Value } from './values'
import { followVariables } from './variables'

const TRANSPARENT = /^(?:TS(?:As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|JSXExpressionContainer|AwaitExpression)$/
const FUNCTION = /^(?:(?:Arrow)?FunctionExpression|FunctionDeclaration|ObjectMethod)$/

/** Works out what expressions stand for without running them, through variables, members and return values. */
export function createEvaluator(modules: Modules): Evaluator {
  const bounded = createBudget()
  const { variable, imported } = followVariables(modules, { valuesOf, membersOf }, bounded)

  function member(value: Value, key: string | undefined): Value[] {
    if (value === 'emitter') return [key === 'emit' || key === 'emitAsync' ? 'emit' : 'unknown']
    if (key === undefined || !isWritten(value)) return ['unknown']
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
    if (!isWritten(callee) || !FUNCTION.test(callee.node.type)) return ['unknown']
    const body = callee.node.body as SyntaxNode
    const { file } = callee.place
    const outer = [...callee.place.ancestors, callee.node]
    if (body.type !== 'BlockStatement') return valuesOf(body, { file, ancestors: outer })
    const values: Value[] = []
    walk(body, (node, ancestors) => {
      if (node.type === 'ReturnStatement') values.push(...valuesOf(node.argument, { file, ancestors: [...ancestors] }))
      return FUNCTION.test(node.type) ? false : undefined
    }, outer)
    return values
  }

  function evaluate(node: SyntaxNode, place: Place): Value[] {
    const of = (part: unknown): Value[] => valuesOf(part, place)
    if (TRANSPARENT.test(node.type)) return of(node.expression ?? node.argument)
    if (FUNCTION.test(node.type)) return [{ node, place }]
    switch (node.type.replace('Optional', '')) {
      case 'StringLiteral': return [{ text: node.value as string }]
      case 'NullLiteral': return ['nothing']
      case 'ObjectExpression': case 'ArrayExpression': return [{ node, place }]
      case 'TSPropertySignature': return [valueOfType(node, place)]
      case 'Identifier': return variable(node.name as string, place)
      case 'ConditionalExpression': return [...of(node.consequent), ...of(node.alternate)]
      case 'LogicalExpression': return [...node.operator === '&&' ? [] : of(node.left), ...of(node.right)]
      case 'BinaryExpression': return node.operator === '+' ? joined([of(node.left), of(node.right)]) : ['unknown']
      case 'TemplateLiteral': return joined((node.quasis as { value: { cooked: string } }[]).flatMap(({ value }, index) => [...index ? [of((node.expressions as unknown[])[index - 1])] : [], [{ text: value.cooked }]]))
      case 'MemberExpression': {
        const keys = node.computed && (node.property as SyntaxNode).type !== 'NumericLiteral' ? of(node.property).map(textOf) : [nameOf(node.property)]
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
