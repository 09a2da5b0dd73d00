import { relative } from 'pathe'
import type { SyntaxNode } from '../syntax-tree'
import { layerOf, nameOf, type Place } from './modules'
import type { LayerFolders } from './source-files'

/** Where a call can run. `browser` includes what also runs in SSR; `unknown` depends on who calls it. */
export type Side = 'server' | 'browser' | 'unknown'

const APP_FILE = /^(?:components|composables|layouts|middleware|pages|plugins|stores|utils)\/|\.vue$|\.client\.\w+$/

/** True if the test's having this outcome means that the code runs on the server. */
function provesServer(test: unknown, outcome: boolean): boolean {
  const { type, operator, argument, left, right, object, property } = test as SyntaxNode
  if (type === 'UnaryExpression' && operator === '!') return provesServer(argument, !outcome)
  if (type === 'LogicalExpression') return operator === (outcome ? '&&' : '||') && (provesServer(left, outcome) || provesServer(right, outcome))
  if (type !== 'MemberExpression' || ((object as SyntaxNode).type !== 'MetaProperty' && nameOf(object) !== 'process')) return false
  return (outcome ? ['server'] : ['client', 'browser']).includes(nameOf(property)!)
}

function leaves(statement: SyntaxNode | undefined): boolean {
  return statement?.type === 'BlockStatement' ? leaves((statement.body as SyntaxNode[]).at(-1)) : /^(?:Return|Throw)Statement$/.test(statement?.type ?? '')
}

function keepsToServer(parent: SyntaxNode, child: SyntaxNode): boolean {
  if (parent.type === 'IfStatement' || parent.type === 'ConditionalExpression') return child !== parent.test && provesServer(parent.test, child === parent.consequent)
  if (parent.type === 'LogicalExpression') return child === parent.right && provesServer(parent.left, parent.operator === '&&')
  if (parent.type === 'CallExpression') return nameOf(parent.callee) === 'onServerPrefetch'
  const siblings = parent.type === 'BlockStatement' ? parent.body as SyntaxNode[] : []
  return siblings.slice(0, siblings.indexOf(child)).some(({ type, test, consequent }) => type === 'IfStatement' && leaves(consequent as SyntaxNode) && provesServer(test, false))
}

export function sideOf(node: SyntaxNode, { file, ancestors }: Place, layers: LayerFolders[]): Side {
  const { srcDir, serverDir } = layerOf(file, layers)
  if (file.startsWith(`${serverDir}/`) || /\.server\.\w+$|\/components\/islands\/|\/runtime\/server\//.test(file)) return 'server'
  if (ancestors.some((parent, index) => keepsToServer(parent, ancestors[index + 1] ?? node))) return 'server'
  // Such a handler runs in the browser only when the page is reached without a full load.
  const isInDataHandler = ancestors.some(({ type, callee }) => type === 'CallExpression' && /^use(?:Lazy)?AsyncData$/.test(nameOf(callee) ?? ''))
  return !isInDataHandler && APP_FILE.test(relative(srcDir, file)) ? 'browser' : 'unknown'
}
