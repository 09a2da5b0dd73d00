import { directoryToURL, importModule } from '@nuxt/kit'
import type { Nuxt, NuxtPage } from 'nuxt/schema'
import type { BuildFacts } from '../runtime/core/options/runtime-config'

interface RouterModule {
  createRouterMatcher: (routes: unknown[], options: object) => { getRoutes: () => { re: RegExp, record: { path: string } }[] }
}

function toRoute({ path, alias, children = [] }: NuxtPage): unknown {
  return { path, alias: alias ?? [], component: {}, children: children.map(toRoute) }
}

/** Has the app's own vue-router compile and rank the pages, so that the server needs only the patterns. */
export async function compilePages(nuxt: Nuxt, pages: NuxtPage[]): Promise<BuildFacts['pages']> {
  const url = [nuxt.options.appDir, ...nuxt.options.modulesDir].map(directoryToURL)
  const { createRouterMatcher } = await importModule<RouterModule>('vue-router', { url })
  const { sensitive, strict } = nuxt.options.router.options
  const routes = createRouterMatcher(pages.map(toRoute), { sensitive, strict }).getRoutes()
  return routes.map(({ re, record }) => [record.path.replaceAll('()', ''), re.source, re.flags])
}
