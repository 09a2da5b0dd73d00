import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { join } from 'pathe'

/** The folders of an app or of one of its layers, as absolute paths. */
export interface LayerFolders {
  rootDir: string
  srcDir: string
  serverDir: string
  sharedDir: string
}

const SOURCE = /\.(?:[cm]?[jt]sx?|vue)$/
const NOT_SHIPPED = /\.(?:test|spec|stories|story|cy|d|min)\.\w+$/
const NEVER_SOURCE = /^(?:\.(?!well-known$)|node_modules$|__(?:tests|mocks)__$)/
/** Only beside nuxt.config: further down, `pages/test/` is a route. */
const NOT_SOURCE_AT_THE_TOP = new Set(['test', 'tests', 'e2e', 'cypress', 'dist', 'public', 'coverage', 'playwright-report', 'test-results'])

export function hasConfigFile(directory: string, tool: 'nuxt' | 'nitro'): boolean {
  return ['ts', 'js', 'mts', 'mjs', 'cts', 'cjs'].some(extension => existsSync(join(directory, `${tool}.config.${extension}`)))
}

/** The files that the layers ship. Tests are left out, and so is another app that lies within one of the folders. */
export function listSourceFiles(layers: LayerFolders[], onUnreadable: (path: string, error: unknown) => void): string[] {
  const tops = new Set(layers.map(layer => layer.rootDir))
  const visited = new Set<string>()

  function filesIn(directory: string): string[] {
    if (!existsSync(directory) || visited.has(realpathSync(directory))) return []
    visited.add(realpathSync(directory))
    return readdirSync(directory).sort().filter(name => !NEVER_SOURCE.test(name)).flatMap(name => filesAt(directory, name))
  }

  function filesAt(directory: string, name: string): string[] {
    const path = join(directory, name)
    try {
      const stats = statSync(path, { throwIfNoEntry: false })
      if (!stats?.isDirectory()) return stats?.isFile() && SOURCE.test(name) && !NOT_SHIPPED.test(name) ? [path] : []
      return (tops.has(directory) && NOT_SOURCE_AT_THE_TOP.has(name)) || hasConfigFile(path, 'nuxt') ? [] : filesIn(path)
    }
    catch (error) {
      // Such as a database's volume, which belongs to another user.
      onUnreadable(path, error)
      return []
    }
  }

  return layers.flatMap(({ rootDir, srcDir, serverDir, sharedDir }) => [rootDir, srcDir, serverDir, sharedDir].flatMap(filesIn))
}
