import { createJiti } from 'jiti'
import { relative } from 'pathe'
import { type CatalogSource, mergeCatalogs } from '../../runtime/core/catalog/connect'
import { messageOf } from '../../runtime/core/records/notices'
import { entryAliases } from '../runtime-files'

/** Runs catalog files outside any bundle. Each source's `file` is relative to `rootDir`. */
export async function loadCatalogs(files: string[], rootDir: string, alias: Record<string, string> = {}): Promise<CatalogSource[]> {
  const jiti = createJiti(rootDir, { alias: { ...alias, ...entryAliases() }, moduleCache: false })
  const sources: CatalogSource[] = []
  for (const path of files) {
    const file = relative(rootDir, path)
    const catalog = await jiti.import(path, { default: true }).catch((error) => {
      throw new Error(`[logbook] ${file} could not be loaded: ${messageOf(error).split('\nRequire stack')[0]!.replace(/\s+/g, ' ')}`, { cause: error })
    })
    sources.push({ file, catalog })
  }
  return sources
}

/** Fails the build on a name that two catalogs share. */
export async function assertCatalogsMerge(files: string[], rootDir: string, alias?: Record<string, string>): Promise<void> {
  if (files.length < 2) return
  // A file that only a bundler can run gets the same check when the server starts.
  const sources = await loadCatalogs(files, rootDir, alias).catch(() => [])
  mergeCatalogs(sources)
}
