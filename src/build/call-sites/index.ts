import type { NuxtOptions } from 'nuxt/schema'
import { relative, resolve } from 'pathe'
import { messageOf } from '../../runtime/core/records/notices'
import { type SyntaxNode, walk } from '../syntax-tree'
import { createEvaluator } from './evaluator'
import { mentionsIn, type Via } from './mentions'
import { linkModules } from './modules'
import { loadSfcParser, parseSource, type SfcParser } from './parse-source'
import { type Side, sideOf } from './side'
import { type LayerFolders, listSourceFiles } from './source-files'
import type { Position } from './template'
import { textOf } from './values'

export type { LayerFolders }

/** A place in the source that emits an event. */
export interface CallSite {
  /** Relative to the app's root. */
  file: string
  line: number
  column: number
  via: Via
  side: Side
}

export interface CallSites {
  /** By event name, whether or not a catalog declares it. */
  named: Map<string, CallSite[]>
  /** Emits whose name is known only at run time. */
  dynamic: CallSite[]
  /** Files that could not be parsed and paths that could not be opened, whose call sites are therefore missing. */
  unreadable: { file: string, reason: string }[]
}

export interface CallSiteSearch {
  /** The app first. */
  layers: LayerFolders[]
  /** Absolute paths. An emit on the default export of one is a call site. */
  catalogFiles: string[]
  alias?: Record<string, string>
  onProgress?: (done: number, total: number) => void
}

/** The folders of the app and its layers, the app's first. */
export function layerFolders({ _layers: layers }: NuxtOptions): LayerFolders[] {
  return layers.map(({ cwd, config }) => {
    const rootDir = resolve(config.rootDir ?? cwd)
    const srcDir = resolve(rootDir, config.srcDir ?? '.')
    return { rootDir, srcDir, serverDir: resolve(srcDir, config.serverDir ?? 'server'), sharedDir: resolve(rootDir, config.dir?.shared ?? 'shared') }
  })
}

/** Parses the source of an app and its layers, and finds where each event is emitted. It runs none of it. */
export function findCallSites({ layers, catalogFiles, alias = {}, onProgress }: CallSiteSearch): CallSites {
  const { rootDir } = layers[0]!
  const found: CallSites = { named: new Map(), dynamic: [], unreadable: [] }
  const programs = new Map<string, SyntaxNode>()
  let parseSfc: SfcParser | undefined
  const noteUnreadable = (path: string, error: unknown): void => void found.unreadable.push({ file: relative(rootDir, path), reason: messageOf(error) })
  listSourceFiles(layers, noteUnreadable).forEach((file, index, files) => {
    try {
      programs.set(file, parseSource(file, () => parseSfc ??= loadSfcParser(rootDir)))
    }
    catch (error) {
      noteUnreadable(file, error)
    }
    onProgress?.(index + 1, files.length)
  })

  const evaluator = createEvaluator(linkModules(programs, layers, catalogFiles, alias))
  for (const [file, program] of programs) {
    walk(program, (visited, ancestors) => {
      for (const { node, via, names } of mentionsIn(visited, { file, ancestors }, evaluator)) {
        const { line, column } = (node.loc as { start: Position }).start
        const side = via === 'emit' ? sideOf(visited, { file, ancestors }, layers) : via === 'wrapper' ? 'unknown' : 'browser'
        const site: CallSite = { file: relative(rootDir, file), line, column: column + 1, via, side }
        for (const name of new Set(names.filter(value => value !== 'nothing').map(textOf))) {
          if (name === undefined) found.dynamic.push(site)
          else found.named.set(name, [...found.named.get(name) ?? [], site])
        }
      }
      return undefined
    })
  }
  return found
}
