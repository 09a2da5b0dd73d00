import { addImports, addPlugin, addTemplate, addVitePlugin } from '@nuxt/kit'
import type { Nuxt } from 'nuxt/schema'
import type { ModuleOptions } from '../runtime/core/options/module-options'
import type { ServerConfig } from '../runtime/core/options/runtime-config'
import { joinCatalogsInSsr } from './catalogs/join-catalogs'
import { ingestPathOf } from './config'
import { runtimeFile } from './runtime-files'
import { AUTO_IMPORTS_ON_BOTH_SIDES } from './setup-nitro'
import { stripLogCalls } from './strip'
import { catalogsModule, constantsModule } from './templates'

/** After Nuxt has revived its payload (-30), and ahead of the router and every user's plugin (-20 and up). */
const PLUGIN_ORDER = -29

/** A feature that is off has no plugin, and so adds nothing to the bundle. */
function pluginsFor({ client = {} }: ModuleOptions, nuxt: Nuxt): string[] {
  const wanted = {
    'render.server': true,
    'logbook.client': true,
    'validate.client': client.validate ?? (nuxt.options.dev || nuxt.options.test),
    'tally.client': client.tally,
    'errors.client': client.errors ?? true,
    'routes.client': client.routes,
    'web-vitals.client': client.webVitals,
    'interactions': client.interactions,
  }
  return Object.entries(wanted).filter(([, isWanted]) => isWanted).map(([name]) => name)
}

export function setupApp(nuxt: Nuxt, options: ModuleOptions, config: ServerConfig, catalogFiles: string[]): void {
  const { interactions, webVitals } = options.client ?? {}
  addImports([
    ...AUTO_IMPORTS_ON_BOTH_SIDES.map(name => ({ name, from: '#logbook/composables' })),
    ...['setIdentity', 'clearIdentity', 'setConsent'].map(name => ({ name, from: '#logbook/visitor' })),
  ])

  const shortcuts = (typeof interactions === 'object' && interactions.shortcuts) || {}
  addTemplate({ filename: 'logbook/browser.mjs', getContents: () => constantsModule({ ingestPath: ingestPathOf(options) ?? '', shortcuts }) })
  addTemplate({ filename: 'logbook/catalogs.mjs', getContents: () => catalogsModule(catalogFiles, nuxt.options.rootDir) + constantsModule({ onInvalid: config.onInvalid }) })
  pluginsFor(options, nuxt).forEach((name, index) => addPlugin({ src: runtimeFile(`app/plugins/${name}`), order: PLUGIN_ORDER + index }))

  addVitePlugin(joinCatalogsInSsr(catalogFiles), { client: false })
  if (options.strip?.length && !nuxt.options.dev) addVitePlugin({ ...stripLogCalls(options.strip), enforce: 'post' })
  // Found late, it would make the development server reload the page.
  if (webVitals && runtimeFile('core/index').includes('/node_modules/')) ((nuxt.options.vite.optimizeDeps ??= {}).include ??= []).push('nuxt-logbook > web-vitals')
}
