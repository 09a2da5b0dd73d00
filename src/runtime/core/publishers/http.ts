import { registerOutlet } from '../delivery/outlets'
import type { SchemaMap } from '../schemas/schema'
import { serializeEvent } from './console'
import type { Publisher } from './publisher'

/** What `httpPublisher` takes. */
export interface HttpPublisherOptions {
  url: string
  fetch?: typeof fetch
  /** Without it, each event is sent at once. */
  batch?: { maxSize?: number, maxIntervalMs?: number }
  /** In a browser, sends what is buffered by `sendBeacon` when the page is hidden. @default true */
  useBeacon?: boolean
  headers?: Record<string, string>
  /** Told of each batch that was not delivered. By default that goes to `console.error`. */
  onError?: (error: unknown) => void
}

const TIMEOUT_MS = 10_000
const MAX_IN_FLIGHT = 100
/** Half of what browsers allow a page in all. */
const MAX_KEEPALIVE_BYTES = 32_768

function isOwnOrigin(url: string): boolean {
  return !/^(?:https?:)?\/\//i.test(url) || url.startsWith(`${globalThis.location?.origin}/`)
}

/** Posts events as `{ events: [{ name, payload, timestamp }] }`, once, with no retry. Drains are the way to deliver without loss. */
export function httpPublisher<Map extends SchemaMap = SchemaMap>(options: HttpPublisherOptions): Publisher<Map> & { flush: () => Promise<void> } {
  const { url, batch, headers, useBeacon = true, onError = error => console.error('[logbook] The http publisher lost a batch:', error) } = options
  const maxSize = batch ? batch.maxSize ?? 50 : 1
  const buffered: string[] = []
  const inFlight = new Set<Promise<void>>()
  let timer: ReturnType<typeof setTimeout> | undefined

  function takeBody(): string {
    clearTimeout(timer)
    timer = undefined
    return `{"events":[${buffered.splice(0).join(',')}]}`
  }

  async function post(body: string, keepalive: boolean): Promise<void> {
    if (inFlight.size >= MAX_IN_FLIGHT) throw new Error(`${MAX_IN_FLIGHT} requests are still unanswered`)
    const response = await (options.fetch ?? fetch)(url, { method: 'POST', body, ...keepalive && { keepalive }, headers: { 'content-type': 'application/json', ...headers }, signal: AbortSignal.timeout(TIMEOUT_MS) })
    void response.body?.cancel().catch(() => {})
    if (!response.ok) throw new Error(`The endpoint answered ${response.status}`)
  }

  function send(body: string, keepalive: boolean = false): Promise<void> {
    const sending: Promise<void> = post(body, keepalive).catch(onError).catch(() => {}).finally(() => inFlight.delete(sending))
    inFlight.add(sending)
    return sending
  }

  function sendAsPageHides(): void {
    if (!buffered.length) return
    const body = takeBody()
    const json = new Blob([body], { type: 'application/json' })
    // A beacon cannot carry headers.
    if (!useBeacon || headers) void send(body, json.size <= MAX_KEEPALIVE_BYTES)
    // To another origin, a beacon of JSON needs a preflight with credentials, which `Access-Control-Allow-Origin: *` fails.
    else if (!navigator.sendBeacon?.(url, isOwnOrigin(url) ? json : body)) void send(body)
  }

  async function flush(): Promise<void> {
    if (buffered.length) void send(takeBody())
    await Promise.all(inFlight)
  }

  if (typeof document === 'undefined') registerOutlet({ name: 'http publisher', flush })
  else {
    document.addEventListener('visibilitychange', () => document.visibilityState === 'hidden' && sendAsPageHides())
    globalThis.addEventListener?.('pagehide', sendAsPageHides)
  }

  return {
    name: 'http',
    flush,
    publish(event) {
      if (buffered.push(serializeEvent(event)) >= maxSize) return send(takeBody())
      timer ??= setTimeout(flush, batch?.maxIntervalMs ?? 1000)
    },
  }
}
