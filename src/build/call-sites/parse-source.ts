import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { parse, type ParserPlugin } from '@babel/parser'
import { extname, join } from 'pathe'
import type { SyntaxNode } from '../syntax-tree'
import { type Position, type TemplateNode, templateToSyntax } from './template'

interface Block {
  content: string
  lang?: string
  src?: string
  loc: { start: Position }
}

/** `parse` from `vue/compiler-sfc`. */
export type SfcParser = (source: string, options: object) => {
  descriptor: { script: Block | null, scriptSetup: Block | null, template: Block & { ast?: TemplateNode } | null }
  errors: (Error & { loc?: { start: Position } })[]
}

/** Vue is the app's dependency, or under pnpm only Nuxt's. */
export function loadSfcParser(rootDir: string): SfcParser {
  const fromApp = createRequire(join(rootDir, 'package.json'))
  for (const locate of [() => fromApp, () => createRequire(fromApp.resolve('nuxt/package.json')), () => createRequire(import.meta.url)]) {
    try {
      return locate()('vue/compiler-sfc').parse
    }
    catch { /* on to the next place */ }
  }
  throw new Error('Vue is not installed. Install the app\'s dependencies first.')
}

function parseScript(code: string, lang: string, start: Position = { line: 1, column: 1 }): SyntaxNode[] {
  // In a .ts file, `<T>value` is a cast and not JSX.
  const plugins: ParserPlugin[] = ['decorators-legacy', 'decoratorAutoAccessors', ...lang.includes('ts') ? ['typescript' as const] : [], ...lang.endsWith('ts') ? [] : ['jsx' as const]]
  const options = { sourceType: 'module', errorRecovery: true, attachComment: false, startLine: start.line, startColumn: start.column - 1, startIndex: start.column - 1, plugins } as const
  return parse(code, options).program.body as unknown as SyntaxNode[]
}

function parseComponent(code: string, file: string, parseSfc: SfcParser): SyntaxNode[] {
  const { descriptor: { script, scriptSetup, template }, errors: [error] } = parseSfc(code, { filename: file, sourceMap: false })
  if (error?.loc) throw new Error(`${error.message} (${error.loc.start.line}:${error.loc.start.column})`)
  if (template?.src || (template?.lang ?? 'html') !== 'html') throw new Error('Only inline HTML templates are read.')
  const statements = [script, scriptSetup].flatMap(block => block ? parseScript(block.content, block.lang ?? 'js', block.loc.start) : [])
  return [...statements, ...template?.ast ? templateToSyntax(template.ast, (expression, start) => parseScript(expression, 'ts', start)) : []]
}

/** A file as one program. A component's scripts and template share its scope. It throws on a syntax error. */
export function parseSource(file: string, sfcParser: () => SfcParser): SyntaxNode {
  const bytes = readFileSync(file)
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)]
  const code = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n')
  return { type: 'Program', start: 0, end: code.length, body: file.endsWith('.vue') ? parseComponent(code, file, sfcParser()) : parseScript(code, extname(file)) }
}
