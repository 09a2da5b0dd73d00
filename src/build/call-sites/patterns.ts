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

export function isTypedAsEmitter(pattern: SyntaxNode): boolean {
  const names: unknown[] = []
  if (isNode(pattern.typeAnnotation)) walk(pattern.typeAnnotation, node => void names.push(node.name))
  return names.some(name => name === 'useCatalog' || name === 'AppSchemas' || name === 'Catalog' || name === 'catalog')
}
