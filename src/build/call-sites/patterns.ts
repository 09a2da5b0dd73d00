import { isNode, type SyntaxNode, walk } from '../syntax-tree'
import { nameOf, type Place } from './modules'
import type { Value } from './values'

/** The keys that lead from the whole of a destructuring pattern to `name`. */
export function pathTo(pattern: unknown, name: string): (string | undefined)[] | undefined {
  if (!isNode(pattern)) return undefined
  if (pattern.type === 'Identifier') return pattern.name === name ? [] : undefined
  if (pattern.type === 'AssignmentPattern') return pathTo(pattern.left, name)
  for (const [index, part] of ((pattern.properties ?? pattern.elements ?? []) as (SyntaxNode | null)[]).entries()) {
    const rest = pathTo(pattern.elements ? part : part?.value, name)
    if (rest) return [pattern.elements ? String(index) : part!.computed ? undefined : nameOf(part!.key), ...rest]
  }
}

/** `keyof AppSchemas` and `Catalog['eventNames']` name a part of an emitter, such as an event's name, and not the whole. */
const PART_OF_A_TYPE = /^TS(?:TypeOperator|IndexedAccessType)$/

function namesAnEmitter(type: SyntaxNode): boolean {
  const names: unknown[] = []
  walk(type, node => PART_OF_A_TYPE.test(node.type) ? false : void names.push(node.name))
  return names.some(name => name === 'useCatalog' || name === 'AppSchemas' || name === 'Catalog' || name === 'catalog')
}

/** What the annotation of a variable, parameter or property says of it: that it is an emitter, or an object that holds one. */
export function valueOfType(annotated: SyntaxNode, place: Place): Value {
  const type = (annotated.typeAnnotation as SyntaxNode | undefined)?.typeAnnotation
  if (!isNode(type) || !namesAnEmitter(type)) return 'unknown'
  return type.type === 'TSTypeLiteral' ? { node: type, place } : 'emitter'
}
