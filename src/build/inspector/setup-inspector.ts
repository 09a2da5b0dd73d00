import { createHash } from 'node:crypto'
import type { Nitro } from 'nitropack/types'
import type { Nuxt } from 'nuxt/schema'
import { join } from 'pathe'
import { INSPECTOR_ROUTE } from '../../runtime/core/options/runtime-config'
import { layerFolders } from '../call-sites'
import { runtimeFile } from '../runtime-files'
import { constantsModule } from '../templates'
import { createCallSiteFile } from './call-site-file'
import { loadPrebuilt } from './prebuilt'

export type NuxtProject = Pick<Nuxt, 'options' | 'hook'>

function addDevToolsTab(nuxt: NuxtProject): void {
  const tab = { name: 'logbook', title: 'Logbook', icon: 'carbon:catalog', view: { type: 'iframe', src: nuxt.options.app.baseURL.replace(/\/$/, '') + INSPECTOR_ROUTE } }
  // The hook is declared by DevTools, which the app may not have.
  const hook = nuxt.hook as (name: string, listener: (tabs: object[]) => void) => unknown
  hook('devtools:customTabs', tabs => void tabs.push(tab))
}

/** The source of `readCallSites`. Only development has any. */
function callSiteReader(nitro: Nitro, catalogFiles: string[], nuxt?: NuxtProject): string {
  if (!nitro.options.dev) return 'export const readCallSites = async () => undefined\n'
  const { rootDir, srcDir, alias } = nitro.options
  const layers = nuxt ? layerFolders(nuxt.options) : [{ rootDir, srcDir, serverDir: srcDir, sharedDir: join(rootDir, 'shared') }]
  const { path, refresh } = createCallSiteFile(nitro, { layers, catalogFiles, alias: nuxt?.options.alias ?? alias })
  nitro.hooks.hook('dev:reload', refresh)
  nuxt?.hook('builder:watch', refresh)
  return `import { readFile } from 'node:fs/promises'
export const readCallSites = () => readFile(${JSON.stringify(path)}, 'utf8').then(JSON.parse, () => undefined)
`
}

/** Vite's `true` is left out: `nuxt dev --host` sets it unasked, and it would let any site in. */
function devServerHosts(nuxt?: NuxtProject): string[] {
  const hosts = nuxt?.options.dev && nuxt.options.vite.server?.allowedHosts
  return Array.isArray(hosts) ? hosts : []
}

/** Adds `/_logbook` as one lazy handler, so that none of it is loaded until it is opened. */
export function setupInspector(nitro: Nitro, catalogFiles: string[], nuxt?: NuxtProject): void {
  const reader = callSiteReader(nitro, catalogFiles, nuxt)
  nitro.options.virtual['#logbook/inspector'] = async () => {
    const { 'app.js': script, 'app.css': style } = await loadPrebuilt()
    const assetsVersion = createHash('sha256').update(script).update(style).digest('hex').slice(0, 16)
    return reader + constantsModule({ assets: { 'app.js': script, 'app.css': style }, assetsVersion, devServerHosts: devServerHosts(nuxt) })
  }
  for (const route of [INSPECTOR_ROUTE, `${INSPECTOR_ROUTE}/**`]) nitro.options.handlers.push({ route, handler: runtimeFile('server/inspector/handler'), lazy: true })
  // A crawler that meets a link to it must not make a static page of it.
  ;(nitro.options.prerender.ignore ??= []).push(/\/_logbook(?:[/?]|$)/)
  if (nuxt?.options.dev) addDevToolsTab(nuxt)
}
