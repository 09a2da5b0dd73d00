import { statSync } from 'node:fs'
import { createJiti } from 'jiti'
import { join, relative, resolve } from 'pathe'
import { layerFolders, type LayerFolders } from '../build/call-sites'
import { hasConfigFile } from '../build/call-sites/source-files'
import { type CatalogHome, findCatalogs } from '../build/catalogs/find-catalogs'
import { catalogHomes } from '../build/catalogs/layers'
import { loadCatalogs } from '../build/catalogs/load-catalogs'
import { type ConnectedCatalogs, declaredEvents, type EventEntry, mergeCatalogs } from '../runtime/core/catalog/connect'
import type { ServerOptions } from '../runtime/core/options/module-options'
import { messageOf } from '../runtime/core/records/notices'

/** An app's config, as far as the command needs it. */
export interface App {
  rootDir: string
  layers: LayerFolders[]
  homes: CatalogHome[]
  alias: Record<string, string>
  options: ServerOptions
}

export interface AppWithCatalog extends App {
  catalogFiles: string[]
  catalogs: ConnectedCatalogs
  events: EventEntry[]
}

interface NitroConfig {
  srcDir?: string
  alias?: Record<string, string>
  modules?: ({ name?: string, options?: ServerOptions } | undefined)[]
  logbook?: ServerOptions
}

async function loadNuxtApp(cwd: string): Promise<App> {
  // Kit takes a while to load, and `tail` on a file has no use for it.
  const { loadNuxtConfig } = await import('@nuxt/kit')
  const config = await loadNuxtConfig({ cwd })
  const inline = config.modules.find(module => Array.isArray(module) && module[0] === 'nuxt-logbook') as [string, ServerOptions?] | undefined
  const options: ServerOptions = { ...(config as { logbook?: ServerOptions }).logbook, ...inline?.[1] }
  return { rootDir: config.rootDir, layers: layerFolders(config), homes: catalogHomes(config, options.catalog), alias: config.alias, options }
}

function plainApp(rootDir: string, { srcDir: source = '.', alias, logbook: options = {} }: NitroConfig, isNitro: boolean): App {
  const srcDir = resolve(rootDir, source)
  const sharedDir = join(rootDir, 'shared')
  return {
    rootDir,
    layers: [{ rootDir, srcDir, serverDir: isNitro ? rootDir : join(rootDir, 'server'), sharedDir }],
    homes: [{ rootDir, catalog: options.catalog }],
    alias: { '~~': rootDir, '@@': rootDir, '~': srcDir, '@': srcDir, '#shared': sharedDir, ...alias },
    options,
  }
}

async function loadNitroApp(rootDir: string): Promise<App> {
  Object.assign(globalThis, { defineNitroConfig: (config: unknown) => config })
  const config = await createJiti(join(rootDir, 'nitro.config'), { moduleCache: false }).import<NitroConfig>('./nitro.config', { default: true })
  const inline = config.modules?.find(module => module?.name === 'nuxt-logbook')?.options
  return plainApp(rootDir, { ...config, logbook: { ...config.logbook, ...inline } }, true)
}

/** Reads the config of the Nuxt or Nitro app in a folder. Its modules are not run. */
export async function loadApp(cwd: string, root: string = '.'): Promise<App> {
  const rootDir = resolve(cwd, root)
  if (!statSync(rootDir, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`--root is "${root}", but there is no folder at ${rootDir}.`)
  try {
    if (hasConfigFile(rootDir, 'nuxt')) return await loadNuxtApp(rootDir)
    return hasConfigFile(rootDir, 'nitro') ? await loadNitroApp(rootDir) : plainApp(rootDir, {}, false)
  }
  catch (error) {
    throw new Error(`The app's config could not be loaded: ${messageOf(error)}`, { cause: error })
  }
}

/** Loads the app's catalogs as the module finds them, or else the one file named. It throws if there is none. */
export async function withCatalog(app: App, cwd: string, catalog?: string): Promise<AppWithCatalog> {
  const catalogFiles = catalog ? [resolve(cwd, catalog)] : findCatalogs(app.homes, app.alias)
  if (!catalogFiles.length) throw new Error(`No catalog was found in ${app.rootDir}. Create shared/catalog.ts, or name the app with --root DIR or the file with --catalog FILE.`)
  if (catalog && !statSync(catalogFiles[0]!, { throwIfNoEntry: false })?.isFile()) throw new Error(`--catalog is "${catalog}", but there is no file at ${catalogFiles[0]}.`)
  const catalogs = mergeCatalogs(await loadCatalogs(catalogFiles, app.rootDir, app.alias))
  return { ...app, catalogFiles, catalogs, events: declaredEvents(catalogs) }
}

export async function loadAppWithCatalog(cwd: string, { root, catalog }: { root?: string, catalog?: string }): Promise<AppWithCatalog> {
  return withCatalog(await loadApp(cwd, root), cwd, catalog)
}

/** The names of the declared events. A check of none would always pass, so that is an error. */
export function eventNamesOf({ events, catalogFiles, rootDir }: AppWithCatalog): string[] {
  if (!events.length) throw new Error(`The catalog declares no events, so there is nothing to check: ${catalogFiles.map(file => relative(rootDir, file)).join(', ')}`)
  return events.map(event => event.name)
}
