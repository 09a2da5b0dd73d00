import { postBatch } from './post-batch'
import { createQueue, type Entry } from './queue'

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
/** The least time for which the server recognises a repeat. */
const REPEAT_WINDOW_MS = 1_800_000

/** Batches items, and keeps each until the server has said that it has it. */
export function createTransport(options: TransportOptions): Transport {
  const { endpoint, onDropped } = options
  const post = fetch
  // Elsewhere a beacon may come with `Origin: null` and nothing else to show where it is from.
  const canBeacon = endpoint[0] === '/' && globalThis.isSecureContext
  const queue = createQueue()
  const sending = new Set<Entry>()
  const flushes = new Set<Promise<void>>()
  let failures = 0
  let notBefore = 0
  let batchBytes = BATCH_BYTES
  let isLeaving = false
  let isDue = false
  let timer: ReturnType<typeof setTimeout> | undefined

  function schedule(delay: number): void {
    timer ??= setTimeout(flush, delay)
  }

  function unschedule(): void {
    clearTimeout(timer)
    timer = undefined
  }

  function nextBatch(): Entry[] {
    // At exit there is one chance, so as much goes as fits, unless items must travel alone.
    const maxItems = isLeaving && options.size > 1 ? 1000 : options.size
    let room = isLeaving && !sending.size ? batchBytes * 2 : batchBytes
    return queue.entries().filter(entry => !sending.has(entry)).filter((entry, index) => ((room -= entry.bytes) >= 0 && index < maxItems) || !index)
  }

  function backOff(retryAfter?: string | null): void {
    notBefore = Math.min(retryAfter ? Date.now() + Number(retryAfter) * 1000 || Date.parse(retryAfter) : 0, Date.now() + 3_600_000)
    if (transport.consent) queue.store()
    unschedule()
    schedule(Math.min(2 ** failures++, 60) * (500 + Math.random() * 500))
  }

  /** Sends the next batch. True if there may be more to send now. */
  async function sendBatch(): Promise<unknown> {
    if (Date.now() < notBefore) return schedule(notBefore - Date.now())
    const batch = transport.consent ? nextBatch() : []
    if (!batch.length) return
    const body = `{"v":1,"sentAt":${Date.now()},${options.wrap(batch.map(entry => entry.json))}}`
    // Only a beacon says at once that the keepalive allowance is used up; a page that is leaving never hears it from fetch.
    const isBeacon = isLeaving && canBeacon
    if (isBeacon && !navigator.sendBeacon(endpoint, body)) return
    for (const entry of batch) {
      sending.add(entry)
      if (!failures && navigator.onLine) entry.expires ??= Date.now() + REPEAT_WINDOW_MS
    }
    if (isBeacon) return

    // A retry goes without keepalive, in case its allowance was the trouble.
    const answer = await postBatch(post, endpoint, body, isLeaving || !failures).catch(() => {})
    // Leaving rejects the promise, while the request itself goes on.
    if (!answer && isLeaving) return
    const { isAccepted, isRefused, retryAfter } = answer ?? {}
    for (const entry of batch) {
      sending.delete(entry)
      entry.expires = undefined
    }
    if (!isAccepted && !isRefused) return backOff(retryAfter)
    failures = 0
    if (!isAccepted && batch.length > 1) batchBytes /= 2
    else {
      queue.remove(batch, onDropped)
      if (!isAccepted) onDropped(1, 'refused')
    }
    return true
  }

  async function sendAll(): Promise<void> {
    while (await sendBatch());
  }

  async function flush(): Promise<void> {
    unschedule()
    const own = sendAll()
    await Promise.all(flushes.add(own))
    flushes.delete(own)
  }

  function sendAndStore(): void {
    if (isLeaving || !failures) void flush()
    if (transport.consent) queue.store()
    isDue = false
  }

  const transport: Transport = {
    options,
    flush,
    setConsent(granted) {
      if (granted === transport.consent) return
      transport.consent = granted
      queue.adoptStored(granted)
      sendAndStore()
    },
    push(item) {
      if (transport.consent === false) return
      const json = JSON.stringify(item)
      const bytes = new TextEncoder().encode(json).length
      if (bytes > MAX_ITEM_BYTES) return onDropped(1, 'too_large')
      queue.add({ json, bytes })
      // A hidden page may never run a timer again; a microtask still runs before it goes.
      if ((isLeaving || document.hidden) && !isDue) {
        isDue = true
        queueMicrotask(sendAndStore)
      }
      if (transport.consent && !failures && !sending.size && queue.entries().length >= options.size) void flush()
      else schedule(options.intervalMs)
    },
  }

  document.addEventListener('visibilitychange', () => document.hidden && sendAndStore())
  addEventListener('online', () => failures && flush())
  addEventListener('pagehide', () => {
    isLeaving = true
    sendAndStore()
  })
  addEventListener('pageshow', () => {
    if (!isLeaving) return
    // Back from the back-forward cache: what left at exit was never answered.
    isLeaving = false
    sending.clear()
    queue.adoptStored(transport.consent)
    void flush()
  })
  return transport
}
