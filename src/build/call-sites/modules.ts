import { dirname, resolve } from 'pathe'
import { resolveAlias } from 'pathe/utils'
import { findDeclaration, type SyntaxNode } from '../syntax-tree'
import type { LayerFolders } from './source-files'

/** Where a node stands: its file, and its ancestors from the program down. */
export interface Place {
  file: string
  ancestors: SyntaxNode[]
}

/** The parsed files of an app, and the ways in which one reaches another. */
export interface Modules {
  programs: Map<string, SyntaxNode>
  catalogFiles: string[]
  resolveImport: (source: string, importer: string) => string | undefined
  /** The files that may provide `name` as an auto-import. */
  autoImportsOf: (name: string, importer: string) => string[]
}

const ENDINGS = ['', ...['.ts', '.js', '.mts', '.mjs', '.tsx', '.jsx'].flatMap(extension => [extension, `/index${extension}`])]

export function layerOf(file: string, layers: LayerFolders[]): LayerFolders {
  return layers.filter(({ rootDir }) => file.startsWith(`${rootDir}/`)).sort((a, b) => b.rootDir.length - a.rootDir.length)[0] ?? layers[0]!
}

export function nameOf(key: unknown): string | undefined {
  const { name, value } = (key ?? {}) as { name?: string, value?: unknown }
  return name ?? (value === undefined ? undefined : String(value))
}

/** The specifier or the statement by which a program exports `name`. */
export function findExport(program: SyntaxNode, name: string): { statement: SyntaxNode, specifier?: SyntaxNode } | undefined {
  for (const statement of program.body as SyntaxNode[]) {
    if (statement.type === 'ExportDefaultDeclaration' && name === 'default') return { statement }
    if (statement.type !== 'ExportNamedDeclaration') continue
    const specifier = (statement.specifiers as SyntaxNode[]).find(({ exported }) => nameOf(exported) === name)
    if (specifier || findDeclaration(name, [{ ...program, body: [statement] }])) return { statement, specifier }
  }
}

export function linkModules(programs: Map<string, SyntaxNode>, layers: LayerFolders[], catalogFiles: string[], alias: Record<string, string>): Modules {
  const providers = [...programs.keys()].filter(file => /\/(?:composables|utils|stores)\//.test(file))
  const providersByName = new Map<string, string[]>()
  const isServerFile = (file: string): boolean => layers.some(({ serverDir }) => file.startsWith(`${serverDir}/`))
  return {
    programs,
    catalogFiles,
    resolveImport(source, importer) {
      // Within a layer, `~` is that layer's folder before it is the app's.
      return [layerOf(importer, layers), layers[0]!].flatMap(({ rootDir, srcDir, sharedDir }) => {
        const path = source.startsWith('.') ? resolve(dirname(importer), source) : resolveAlias(source, { ...alias, '~': srcDir, '@': srcDir, '~~': rootDir, '@@': rootDir, '#shared': sharedDir })
        return [path, path.replace(/\.m?js$/, '')].flatMap(stem => ENDINGS.map(ending => stem + ending))
      }).find(path => programs.has(path) || catalogFiles.includes(path))
    },
    autoImportsOf(name, importer) {
      if (!providersByName.has(name)) providersByName.set(name, providers.filter(file => findExport(programs.get(file)!, name)))
      return providersByName.get(name)!.toSorted((a, b) => Number(isServerFile(a) !== isServerFile(importer)) - Number(isServerFile(b) !== isServerFile(importer)))
    },
  }
}
