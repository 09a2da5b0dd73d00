import { addServerImports, addTypeTemplate, defineNuxtModule, hasNuxtModule } from '@nuxt/kit'
import { defu } from 'defu'
import type { Nitro } from 'nitropack/types'
import type { Nuxt, NuxtModule } from 'nuxt/schema'
import { catalogCandidates, findCatalogs } from './build/catalogs/find-catalogs'
import { catalogHomes } from './build/catalogs/layers'
import { assertCatalogsMerge } from './build/catalogs/load-catalogs'
import { createBrowserConfig, createServerConfig, exposeOptions } from './build/config'
import { compilePages } from './build/pages'
import { entryAliases, runtimeDirectory } from './build/runtime-files'
import { setupApp } from './build/setup-app'
import { AUTO_IMPORTS_ON_BOTH_SIDES, AUTO_IMPORTS_ON_THE_SERVER, setupNitro } from './build/setup-nitro'
import { typesDeclaration } from './build/templates'
import { clientRule, type ModuleOptions, serverRules } from './runtime/core/options/module-options'
import { assertValid, objectOf } from './runtime/core/options/rules'
import type { BuildFacts } from './runtime/core/options/runtime-config'

export type { ModuleOptions }

/** Keeps the compiled pages up to date, and returns the way to read them. */
function followPages(nuxt: Nuxt): () => BuildFacts['pages'] {
  let pages: BuildFacts['pages']
  let nitro: Nitro | undefined
  nuxt.hook('nitro:init', instance => void (nitro = instance))
  nuxt.hook('pages:resolved', async (resolved) => {
    const next = resolved.length ? await compilePages(nuxt, resolved) : undefined
    const hasChanged = pages && JSON.stringify(next) !== JSON.stringify(pages)
    pages = next
    if (hasChanged && nuxt.options.dev) await nitro?.hooks.callHook('rollup:reload')
  })
  return () => pages
}

const logbookModule: NuxtModule<ModuleOptions> = defineNuxtModule<ModuleOptions>({
  meta: { name: 'nuxt-logbook', configKey: 'logbook', compatibility: { nuxt: '>=3.17.0' } },
  async setup(options, nuxt) {
    assertValid(objectOf({ ...serverRules, client: clientRule }), options, 'logbook')
    const { rootDir, alias, runtimeConfig } = nuxt.options
    const project = { isDevelopment: nuxt.options.dev, isTest: nuxt.options.test }
    const config = createServerConfig(options, project)
    exposeOptions(runtimeConfig, options, config)
    Object.assign(runtimeConfig.public, { logbook: defu(runtimeConfig.public.logbook as object, createBrowserConfig(options, config, project)) })

    // Auto-imports go through aliases, because unimport writes a path between quotes without escaping it.
    Object.assign(alias, entryAliases(), { '#logbook/composables': `${runtimeDirectory}/app/composables`, '#logbook/visitor': `${runtimeDirectory}/app/browser/visitor` })
    nuxt.options.build.transpile.push(runtimeDirectory)

    const homes = catalogHomes(nuxt.options, options.catalog)
    const catalogFiles = findCatalogs(homes, alias)
    await assertCatalogsMerge(catalogFiles, rootDir, alias)
    nuxt.options.watch.push(...homes.flatMap(home => catalogCandidates(home, alias)))

    const types = addTypeTemplate({ filename: 'types/logbook.d.ts', getContents: () => typesDeclaration(catalogFiles, ['server/hooks']) }, { nuxt: true, nitro: true })
    // Nuxt 4 checks `shared/` by itself, and kit 3 has no flag for that.
    nuxt.hook('prepare:types', context => void (context as { sharedReferences?: object[] }).sharedReferences?.push({ path: types.dst }))
    addTypeTemplate({ filename: 'types/logbook-app.d.ts', getContents: () => typesDeclaration([], ['app/page-state', ...options.client?.interactions ? ['app/interactions/directive'] : []]) })

    setupApp(nuxt, options, config, catalogFiles)
    addServerImports([
      ...AUTO_IMPORTS_ON_BOTH_SIDES.map(name => ({ name, from: '#logbook/composables' })),
      ...AUTO_IMPORTS_ON_THE_SERVER.map(name => ({ name, from: 'nuxt-logbook/server' })),
    ])

    const pages = followPages(nuxt)
    nuxt.hook('nitro:config', (nitroConfig) => {
      const frameworkPaths = [`/${nuxt.options.app.buildAssetsDir.replace(/^\/|\/$/g, '')}/**`, '/__nuxt_devtools__/**', '/__nuxt_vite_node__/**']
      const callsEvlogHooks = !hasNuxtModule('evlog', nuxt) && !hasNuxtModule('evlog/nuxt', nuxt)
      ;(nitroConfig.modules ??= []).push((nitro: Nitro) => setupNitro(nitro, { options, config, catalogFiles, frameworkPaths, pages, callsEvlogHooks, nuxt }))
    })
  },
})

export default logbookModule
