import type { Nitro } from 'nitropack/types'
import type { ServerOptions } from '../runtime/core/options/module-options'
import { type BuildFacts, INSPECTOR_ROUTE, type ServerConfig } from '../runtime/core/options/runtime-config'
import { ingestPathOf, readPackage } from './config'
import { type NuxtProject, setupInspector } from './inspector/setup-inspector'
import { setupStore } from './inspector/setup-store'
import { entryAliases, runtimeDirectory, runtimeFile } from './runtime-files'
import { stripLogCalls } from './strip'
import { catalogsModule, constantsModule } from './templates'
import { traceSqlite } from './trace-sqlite'

export interface NitroSetup {
  options: ServerOptions
  config: ServerConfig
  catalogFiles: string[]
  /** Globs of the framework's own routes and assets. */
  frameworkPaths: string[]
  pages?: () => BuildFacts['pages']
  callsEvlogHooks: boolean
  /** Absent in a plain Nitro app. */
  nuxt?: NuxtProject
}

export const AUTO_IMPORTS_ON_BOTH_SIDES = ['useCatalog', 'useLogger', 'log', 'captureError', 'createLogbookError', 'parseError']
export const AUTO_IMPORTS_ON_THE_SERVER = ['createLogger', 'defineLoggedTask', 'auditStamp']

function hostOf(preset: string): BuildFacts['host'] {
  if (/cloudflare|edge|deno-deploy|winterjs/.test(preset)) return 'edge'
  if (/lambda|netlify|vercel|azure|firebase$|stormkit|genezio/.test(preset)) return 'function'
  return preset === 'bun' ? 'bun' : 'server'
}

/** The whole server side. Nuxt and plain Nitro both come through here. */
export function setupNitro(nitro: Nitro, { options, config, catalogFiles, frameworkPaths, pages, callsEvlogHooks, nuxt }: NitroSetup): void {
  const ingestPath = ingestPathOf(options)
  const facts = (): BuildFacts => ({
    config,
    app: readPackage(nitro.options.rootDir),
    ownPaths: [...ingestPath ? [ingestPath] : [], `${INSPECTOR_ROUTE}/**`, ...frameworkPaths],
    pages: pages?.(),
    host: hostOf(nitro.options.preset),
    callsEvlogHooks,
  })

  Object.assign(nitro.options.alias, entryAliases())
  nitro.options.virtual['#logbook/server'] = () => catalogsModule(catalogFiles, nitro.options.rootDir) + constantsModule({ facts: facts() })
  // External files could not resolve the virtual module, nor be TypeScript.
  ;((nitro.options.externals ??= {} as Nitro['options']['externals']).inline ??= []).push(runtimeDirectory, ...catalogFiles)
  nitro.options.plugins.unshift(runtimeFile('server/plugin'))
  if (nitro.options.dev) nitro.options.plugins.push(runtimeFile('server/process/source-frames'))

  if (ingestPath) nitro.options.handlers.push({ route: ingestPath, handler: runtimeFile('server/ingest/handler'), lazy: true })
  if (config.store) setupStore(nitro, config.store, hostOf(nitro.options.preset))
  if (config.inspector) setupInspector(nitro, catalogFiles, nuxt)
  traceSqlite(nitro, config.store && config.store.driver === 'sqlite')

  if (options.strip?.length && !nitro.options.dev) {
    nitro.hooks.hook('rollup:before', (_nitro, rollup) => void (rollup.plugins as unknown[]).push(stripLogCalls(options.strip!)))
  }
}
