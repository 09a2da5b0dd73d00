import { parse } from '@babel/parser'
import MagicString, { type SourceMap } from 'magic-string'
import type { Level } from '../runtime/core/records/levels'
import { runtimeDirectory } from './runtime-files'
import { findDeclaration, isNode, type SyntaxNode, walk } from './syntax-tree'

export interface StripPlugin {
  name: string
  transform: (code: string, id: string) => { code: string, map: SourceMap } | undefined
}

function isOurSource(source: string): boolean {
  return /^(?:#imports$|#logbook\/|nuxt-logbook\/)|\/runtime\/(?:app\/composables|server\/index)(?:\.[jt]s)?$/.test(source)
}

/** True for our `log`, a child of it, or a variable that holds one. Someone else's `log` is left alone. */
function isOurLog(node: unknown, ancestors: SyntaxNode[], depth: number = 0): boolean {
  if (!isNode(node) || depth > 10) return false
  if (node.type === 'CallExpression') {
    const callee = node.callee as SyntaxNode
    // Vue's compiler wraps an imported or auto-imported name that a template uses.
    if (/^_?unref$/.test(String(callee.name))) return isOurLog((node.arguments as unknown[])[0], ancestors, depth + 1)
    return (callee.property as SyntaxNode | undefined)?.name === 'child' && isOurLog(callee.object, ancestors, depth + 1)
  }
  if (node.type !== 'Identifier') return false
  const declaration = findDeclaration(node.name as string, ancestors)
  if (declaration?.type === 'VariableDeclarator') return (declaration.id as SyntaxNode).type === 'Identifier' && isOurLog(declaration.init, ancestors, depth + 1)
  return node.name === 'log' && (!declaration || (declaration.type === 'ImportDeclaration' && isOurSource((declaration.source as SyntaxNode).value as string)))
}

/** A Rollup plugin that removes `log.<level>(...)` calls, arguments and all. It expects JavaScript, so it runs last. */
export function stripLogCalls(levels: Level[]): StripPlugin {
  const mayHoldCall = new RegExp(`\\.\\s*(?:${levels.join('|')})\\s*\\(`)
  return {
    name: 'logbook:strip',
    transform(code, id) {
      if (id.startsWith(runtimeDirectory) || !/\.(?:[cm]?[jt]sx?|vue)(?:\?(?!.*type=style)|$)/.test(id) || !mayHoldCall.test(code) || !/\blog\b/.test(code)) return undefined
      // A dependency's free `log` is not an auto-import.
      if (id.includes('/node_modules/') && !/nuxt-logbook|#logbook|#imports/.test(code)) return undefined
      const edited = new MagicString(code)
      walk(parse(code, { sourceType: 'module', errorRecovery: true }).program as unknown as SyntaxNode, (node, ancestors) => {
        const callee = node.type === 'CallExpression' ? node.callee as SyntaxNode : undefined
        if (callee?.type !== 'MemberExpression' || callee.computed || !levels.includes((callee.property as SyntaxNode).name as Level) || !isOurLog(callee.object, ancestors)) return undefined
        edited.overwrite(node.start, node.end, 'void 0')
        return false
      })
      return edited.hasChanged() ? { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) } : undefined
    },
  }
}
