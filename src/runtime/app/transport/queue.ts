import { attempt } from '../browser/client'
import { randomId } from '../browser/random-id'

/** A queued item, which is also how it is stored. */
export interface Entry {
  json: string
  bytes: number
  /** Set while it is on its way. If the page is gone before the answer, it is sent again only until then. */
  expires?: number
}

export interface Queue {
  entries: () => Entry[]
  add: (entry: Entry) => void
  /** Removes what was sent. Sending works, then, so it also reports what overflowed before. */
  remove: (sent: Entry[], onOverflow: (count: number, reason: string) => void) => void
  store: () => void
  /** Empties storage of what earlier visits and other tabs left: into this queue, or with false, for good and this queue too. */
  adoptStored: (keep: boolean | undefined) => void
}

/** The `1` is the version of the stored format. Each page load writes its own key, so tabs never overwrite each other. */
const KEY_PREFIX = 'logbook:queue:1:'
const MAX_BYTES = 1_000_000

/** The items that wait to be sent. Over its size, the oldest go. */
export function createQueue(): Queue {
  const ownKey = KEY_PREFIX + randomId()
  let entries: Entry[] = []
  let bytes = 0
  let overflowed = 0
  let isStored = false

  function add(entry: Entry): void {
    entries.push(entry)
    for (bytes += entry.bytes; bytes > MAX_BYTES; overflowed++) bytes -= entries.shift()!.bytes
  }

  function replace(next: Entry[]): void {
    entries = []
    bytes = 0
    next.forEach(add)
  }

  function store(): void {
    isStored = entries.length > 0
    attempt(() => isStored ? localStorage.setItem(ownKey, JSON.stringify(entries)) : localStorage.removeItem(ownKey))
  }

  return {
    entries: () => entries,
    add,
    store,
    remove(sent, onOverflow) {
      const lost = overflowed
      overflowed = 0
      replace(entries.filter(entry => !sent.includes(entry)))
      if (isStored) store()
      if (lost) onOverflow(lost, 'queue_full')
    },
    adoptStored(keep) {
      if (keep === undefined) return
      const stored: Entry[] = []
      attempt(() => Object.keys(localStorage).forEach(key => key.startsWith(KEY_PREFIX) && attempt(() => {
        const json = localStorage.getItem(key)!
        localStorage.removeItem(key)
        if (key !== ownKey) stored.push(...JSON.parse(json))
      })))
      replace([...stored, ...entries].filter(entry => keep && entry?.bytes && !(entry.expires! < Date.now())))
      store()
    },
  }
}
