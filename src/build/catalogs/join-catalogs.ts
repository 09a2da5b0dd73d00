import { runtimeFile } from '../runtime-files'

interface TransformPlugin {
  name: string
  enforce: 'post'
  transform: (code: string, id: string, options?: { ssr?: boolean }) => { code: string, map: null } | undefined
}

/** Vite's SSR build runs a catalog file a second time. This makes that copy share the publishers and drains of Nitro's. */
export function joinCatalogsInSsr(catalogFiles: string[]): TransformPlugin {
  return {
    name: 'logbook:join-catalogs',
    enforce: 'post',
    transform(code, id, options) {
      const position = catalogFiles.indexOf(id)
      if (position < 0 || !options?.ssr) return undefined
      const appended = [
        `import * as __logbookSelf from ${JSON.stringify(id)}`,
        `import { joinConnectedCatalog as __logbookJoin } from ${JSON.stringify(runtimeFile('core/catalog/connect'))}`,
        `__logbookJoin(Reflect.get(__logbookSelf, 'default'), ${position})`,
      ]
      return { code: [code, ...appended].join('\n;'), map: null }
    },
  }
}
