import { isNode, type SyntaxNode, walk } from '../syntax-tree'
import { nameOf } from './modules'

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

export function isTypedAsEmitter({ typeAnnotation }: SyntaxNode): boolean {
  const names: unknown[] = []
  if (isNode(typeAnnotation)) walk(typeAnnotation, node => PART_OF_A_TYPE.test(node.type) ? false : void names.push(node.name))
  return names.some(name => name === 'useCatalog' || name === 'AppSchemas' || name === 'Catalog' || name === 'catalog')
}
