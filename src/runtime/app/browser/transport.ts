import { randomId } from './random-id'
import { type Entry, QUEUE_PREFIX, storeQueue, takeStoredQueues } from './stored-queue'

export interface TransportOptions {
  endpoint: string
  size: number
  intervalMs: number
  /** The members of a batch that hold these items, as JSON text. */
  wrap: (items: string[]) => string
  /** Hears of items that had to be given up, by reason. */
  onDropped: (count: number, reason: string) => void
}

export interface Transport {
  options: TransportOptions
  /** Nothing leaves memory until this is true. With false, nothing is kept at all. */
  consent?: boolean
  setConsent: (granted: boolean) => void
  push: (item: object) => void
  flush: () => Promise<void>
}

// Browsers allow 64 KiB of keepalive bodies in all, which leaves room for one batch in flight and one at exit.
const BATCH_BYTES = 30_000
const MAX_ITEM_BYTES = 60_000
const MAX_QUEUE_BYTES = 1_000_000
/** The least time for which the server recognises a repeat. */
const REPEAT_WINDOW_MS = 1_800_000

/** Batches items, and keeps each until the server has said that it has it. */
export function createTransport(options: TransportOptions): Transport {
  const post = fetch
  const storageKey = QUEUE_PREFIX + randomId()
  const sending = new Set<Entry>()
  let queue: Entry[] = []
  let queuedBytes = 0
  let overflowed = 0
  let failures = 0
  let notBefore = 0
  let batchBytes = BATCH_BYTES
  let isLeaving = false
  let isStored = false
  let isDue = false
  let timer: ReturnType<typeof setTimeout> | undefined
  let flushing: Promise<unknown> | undefined

  const isHidden = (): boolean => isLeaving || document.hidden

  function setQueue(entries: Entry[]): void {
    queue = entries
    queuedBytes = entries.reduce((sum, entry) => sum + entry.bytes, 0)
    for (; queuedBytes > MAX_QUEUE_BYTES; overflowed++) queuedBytes -= queue.shift()!.bytes
  }

  function store(): void {
    if (transport.consent) storeQueue(storageKey, queue)
    isStored = queue.length > 0
  }

  function schedule(delay: number): void {
    timer ??= setTimeout(flush, delay)
  }

  /** Sends the next batch. True if there may be more to send now. */
  async function sendBatch(): Promise<boolean> {
    if (!transport.consent) return false
    if (Date.now() < notBefore) return (schedule(notBefore - Date.now()), false)
    const isLast = isHidden()
    let room = isLast && !sending.size ? batchBytes * 2 : batchBytes
    // At exit there is one chance, so as much goes as fits, unless items must travel alone.
    const maxItems = isLast && options.size > 1 ? 1000 : options.size
    const batch = queue.filter(entry => !sending.has(entry)).filter((entry, index) => ((room -= entry.bytes) >= 0 && index < maxItems) || !index)
    if (!batch.length) return false
    const mark = (expires?: number): void => batch.forEach(entry => entry.expires = expires)
    batch.forEach(entry => sending.add(entry))
    if (!failures) mark(Date.now() + REPEAT_WINDOW_MS)
    let response: Response | undefined
    let isAccepted = false
    try {
      // A string body needs no preflight. A retry goes without keepalive, in case its quota was the trouble.
      response = await post(options.endpoint, { method: 'POST', body: `{"v":1,"sentAt":${Date.now()},${options.wrap(batch.map(entry => entry.json))}}`, keepalive: isLast || !failures, signal: AbortSignal.timeout?.(20_000) })
      // A catch-all route's 200 is no receipt.
      const receipt = response.status === 202 && await response.json()
      isAccepted = receipt.accepted >= 0
      if (import.meta.dev && receipt.rejected?.length) console.warn('[logbook] The server rejected', receipt.rejected)
    }
    catch { /* retried below */ }
    batch.forEach(entry => sending.delete(entry))
    const isRefused = response?.status === 400 || response?.status === 413
    if (!isAccepted) mark()
    if (isRefused && batch.length > 1) return (batchBytes /= 2, true)
    if (isAccepted || isRefused) {
      failures = 0
      setQueue(queue.filter(entry => !batch.includes(entry)))
      if (isStored) store()
      if (isRefused) options.onDropped(1, 'refused')
      if (overflowed) options.onDropped(overflowed, 'queue_full')
      overflowed = 0
      return true
    }
    const retryAfter = response?.headers.get('retry-after')
    notBefore = Math.min(retryAfter ? Date.now() + Number(retryAfter) * 1000 || Date.parse(retryAfter) : 0, Date.now() + 3_600_000)
    store()
    clearTimeout(timer)
    timer = setTimeout(flush, Math.min(2 ** failures++, 60) * (500 + Math.random() * 500))
    return false
  }

  async function flush(): Promise<void> {
    clearTimeout(timer)
    timer = undefined
    await (flushing = Promise.all([flushing, (async () => {
      while (await sendBatch());
    })()]).then(() => {}))
  }

  function sendAndStore(): void {
    void flush()
    store()
  }

  const transport: Transport = {
    options,
    flush,
    setConsent(granted) {
      if (granted === transport.consent) return
      transport.consent = granted
      const stored = takeStoredQueues()
      setQueue(granted ? [...stored, ...queue] : [])
      if (queue.length) sendAndStore()
    },
    push(item) {
      if (transport.consent === false) return
      const json = JSON.stringify(item)
      const bytes = new TextEncoder().encode(json).length
      if (bytes > MAX_ITEM_BYTES) return options.onDropped(1, 'too_large')
      queue.push({ json, bytes })
      if ((queuedBytes += bytes) > MAX_QUEUE_BYTES) setQueue(queue)
      // A hidden page may never run a timer again; a microtask still runs before it goes.
      if (isHidden() && !isDue) {
        isDue = true
        queueMicrotask(() => {
          isDue = false
          if (failures) store()
          else sendAndStore()
        })
      }
      if (!failures && !sending.size && queue.length >= options.size) void flush()
      else schedule(options.intervalMs)
    },
  }

  document.addEventListener('visibilitychange', () => document.hidden && sendAndStore())
  addEventListener('pagehide', () => {
    isLeaving = true
    sendAndStore()
  })
  for (const type of ['pageshow', 'online']) {
    addEventListener(type, () => {
      isLeaving = false
      if (failures) void flush()
    })
  }
  return transport
}
