import { statSync } from 'node:fs'
import { resolve } from 'pathe'
import { resolveAlias } from 'pathe/utils'

/** An app or one of its layers. */
export interface CatalogHome {
  rootDir: string
  /** @default 'shared' */
  sharedDir?: string
  /** Its own `catalog` option. */
  catalog?: string
}

const ENDINGS = ['.ts', '.mts', '.js', '.mjs'].flatMap(extension => [extension, `/index${extension}`])

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false
}

/** Every path at which a home's catalog may be, so that one which is created later is noticed too. */
export function catalogCandidates({ rootDir, sharedDir = 'shared', catalog }: CatalogHome, alias: Record<string, string> = {}): string[] {
  const stem = catalog ? resolve(rootDir, resolveAlias(catalog, { ...alias, '~~': rootDir, '@@': rootDir })) : resolve(rootDir, sharedDir, 'catalog')
  return /\.m?[jt]s$/.test(stem) ? [stem] : ENDINGS.map(ending => stem + ending)
}

/** The catalog files of the app and its layers, the app's first. */
export function findCatalogs(homes: CatalogHome[], alias?: Record<string, string>): string[] {
  return [...new Set(homes.flatMap((home) => {
    const candidates = catalogCandidates(home, alias)
    const file = candidates.find(isFile)
    if (!file && home.catalog) throw new Error(`[logbook] \`logbook.catalog\` is "${home.catalog}", but there is no file at ${candidates[0]}. Correct the path, or remove the option to use shared/catalog.ts.`)
    return file ?? []
  }))]
}
