import { shallowRef } from 'vue'

export type Params = Record<string, string | undefined>

/** The inspector's own path, which depends on the app's base URL. */
export const root: string = new URL(import.meta.url).pathname.replace(/\/[^/]*$/, '')

function readAddress(): { view: string, params: Params } {
  return { view: location.pathname.slice(root.length).replaceAll('/', '') || 'events', params: Object.fromEntries(new URLSearchParams(location.search)) }
}

/** The address bar is the one home of the view and its filters. */
export const address = shallowRef(readAddress())

addEventListener('popstate', () => address.value = readAddress())

export function urlOf(path: string, params: Params = {}): string {
  const query = new URLSearchParams(Object.entries(params).filter((entry): entry is [string, string] => Boolean(entry[1]))).toString()
  return `${root}/${path}${query && `?${query}`}`
}

export function navigate(url: string, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', url)
  address.value = readAddress()
}

export function setParams(changes: Params, options?: { replace?: boolean }): void {
  navigate(urlOf(address.value.view, { ...address.value.params, ...changes }), options)
}
