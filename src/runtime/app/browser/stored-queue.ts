import { attempt } from './client'

/** A queued item, which is also how it is stored. */
export interface Entry {
  json: string
  bytes: number
  /** Set while it is on its way. If the page is gone before the answer, it is sent again only until then. */
  expires?: number
}

/** The `1` is the version of the stored format. Each page load writes its own key, so tabs never overwrite each other. */
export const QUEUE_PREFIX = 'logbook:queue:1:'

export function storeQueue(key: string, entries: Entry[]): void {
  attempt(() => entries.length ? localStorage.setItem(key, JSON.stringify(entries)) : localStorage.removeItem(key))
}

/** Takes what earlier visits and other tabs left out of storage. */
export function takeStoredQueues(): Entry[] {
  const entries: Entry[] = []
  attempt(() => Object.keys(localStorage).forEach(key => key.startsWith(QUEUE_PREFIX) && attempt(() => {
    const stored = localStorage.getItem(key)!
    localStorage.removeItem(key)
    entries.push(...(JSON.parse(stored) as Entry[]).filter(entry => entry.bytes && !(entry.expires! < Date.now())))
  })))
  return entries
}
