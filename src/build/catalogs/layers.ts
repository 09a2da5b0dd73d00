import type { NuxtOptions } from 'nuxt/schema'
import type { CatalogHome } from './find-catalogs'

/** The app and its layers, in falling priority. `catalog` is the merged option, which may have come inline with the module. */
export function catalogHomes({ _layers: layers }: NuxtOptions, catalog?: string): CatalogHome[] {
  const homes = layers.map(({ cwd, config }): CatalogHome => ({
    rootDir: config.rootDir ?? cwd,
    sharedDir: config.dir?.shared,
    catalog: (config as { logbook?: { catalog?: string } }).logbook?.catalog,
  }))
  if (catalog && !homes.some(home => home.catalog === catalog)) homes[0]!.catalog = catalog
  return homes
}
