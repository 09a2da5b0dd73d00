import { attempt, client } from './client'

export function traceparent(): string {
  return `00-${client.context.traceId}-${client.context.spanId}-01`
}

/**
 * Adds the page view's trace to calls to our own origin and to those listed. It wraps `fetch` itself,
 * which is the one thing that `$fetch`, `useFetch` and every `$fetch.create` instance share.
 */
export function traceFetchCalls(origins: string[]): void {
  const untraced = fetch
  globalThis.fetch = (input, init) => untraced(input, attempt(() => {
    const request = input instanceof Request ? input : undefined
    const { origin, pathname } = new URL(request?.url ?? input as string, document.baseURI)
    const isOwn = origin === location.origin
    // A header on Nuxt's own files would miss their preloads.
    if (!client.transport?.consent || !(isOwn || origins.includes(origin)) || /\/_(?:nuxt\/|payload\.json)/.test(pathname)) return init
    const headers = new Headers(init?.headers ?? request?.headers)
    if (!headers.has('traceparent')) headers.set('traceparent', traceparent())
    if (isOwn) headers.set('x-logbook-session', client.context.sessionId!)
    return { ...init, headers }
  }) ?? init)
}
