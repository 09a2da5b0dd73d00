/** A node of Babel's tree, as far as walking it goes. */
export interface SyntaxNode {
  [key: string]: unknown
  type: string
  start: number
  end: number
}

export function isNode(value: unknown): value is SyntaxNode {
  return typeof (value as SyntaxNode | null | undefined)?.type === 'string'
}

function childrenOf(node: SyntaxNode): SyntaxNode[] {
  return Object.entries(node).flatMap(([key, value]) => key.endsWith('omments') ? [] : [value].flat().filter(isNode))
}

/** Visits every node with its ancestors, outermost first. Returning false skips a node's children. */
export function walk(node: SyntaxNode, visit: (node: SyntaxNode, ancestors: SyntaxNode[]) => false | undefined, ancestors: SyntaxNode[] = []): void {
  // Not by recursion: a generated expression can be deeper than the call stack.
  const waiting: (SyntaxNode | 'leave')[] = [node]
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (next === 'leave') ancestors.pop()
    else if (visit(next, ancestors) !== false) {
      ancestors.push(next)
      waiting.push('leave')
      for (const child of childrenOf(next).reverse()) waiting.push(child)
    }
  }
}

function binds(pattern: unknown, name: string): boolean {
  if (!isNode(pattern)) return false
  if (pattern.type === 'Identifier') return pattern.name === name
  return [pattern.properties, pattern.elements, pattern.value, pattern.left, pattern.argument].flat().some(part => binds(part, name))
}

function declarationIn(statement: unknown, name: string): SyntaxNode | undefined {
  if (!isNode(statement)) return undefined
  if (statement.type.startsWith('Export')) return declarationIn(statement.declaration, name)
  if (statement.type === 'ImportDeclaration') return (statement.specifiers as SyntaxNode[]).some(({ local }) => binds(local, name)) ? statement : undefined
  if (statement.type === 'VariableDeclaration') return (statement.declarations as SyntaxNode[]).find(({ id }) => binds(id, name))
  return /^(?:Function|Class|TSEnum)Declaration$/.test(statement.type) && binds(statement.id, name) ? statement : undefined
}

/** The import, declarator, function, enum or catch clause that declares `name` for code under `ancestors`. Nothing if it is global. */
export function findDeclaration(name: string, ancestors: SyntaxNode[]): SyntaxNode | undefined {
  for (const scope of ancestors.toReversed()) {
    if ([scope.params, scope.param].flat().some(parameter => binds(parameter, name))) return scope
    const cases = (scope.cases as SyntaxNode[] | undefined)?.flatMap(({ consequent }) => consequent)
    for (const statement of [scope.body, scope.init, scope.left, cases].flat()) {
      const declaration = declarationIn(statement, name)
      if (declaration) return declaration
    }
  }
}
