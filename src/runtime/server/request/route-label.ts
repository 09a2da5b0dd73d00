import type { BuildFacts } from '../../core/options/runtime-config'

/** One label for every path without a route, so that scanners cannot multiply them. */
const UNMATCHED_ROUTE = '(unmatched)'

/** Finds the template of the page at a path, which is relative to the base URL. */
export function createPageMatcher(pages: BuildFacts['pages'] = []): (path: string) => string | undefined {
  const patterns = pages.map(([template, source, flags]) => ({ template, pattern: new RegExp(source, flags) }))
  return path => patterns.find(({ pattern }) => pattern.test(path))?.template
}

/** Pages are matched here and not by the renderer, which never sees a cached page or one with `ssr: false`. */
export function createRouteLabeller(pages: BuildFacts['pages']): (handlerRoute: string | undefined, path: string, status: number) => string {
  const pageAt = createPageMatcher(pages)
  return (handlerRoute, path, status) => {
    if (handlerRoute && !handlerRoute.endsWith('/**')) return handlerRoute
    // A route rule registers the renderer again under its own glob.
    const page = handlerRoute?.startsWith('/api/') ? undefined : pageAt(path)
    return page ?? (handlerRoute && status !== 404 && (handlerRoute !== '/**' || !pages) ? handlerRoute : UNMATCHED_ROUTE)
  }
}

export function stripBase(path: string, baseURL: string): string {
  if (baseURL === '/') return path
  const base = baseURL.replace(/\/$/, '')
  return path === base ? '/' : path.startsWith(`${base}/`) ? path.slice(base.length) : path
}
