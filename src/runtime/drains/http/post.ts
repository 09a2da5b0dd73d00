import { messageOf } from '../../core/records/notices'
import { MEBIBYTE } from '../../core/values/units'
import { DeliveryError } from '../pipeline/delivery-error'

export interface HttpRequest {
  url: string
  headers: Record<string, string>
  body: string
  gzip?: boolean
  fetch?: typeof fetch
  signal: AbortSignal
  /** @default 1 MiB */
  maxReplyBytes?: number
}

export interface HttpReply {
  status: number
  headers: Headers
  /** The start of the body, up to 1 MiB. */
  text: string
}

const MAX_REPLY_BYTES = MEBIBYTE

async function readStart(response: Response, maxBytes: number = MAX_REPLY_BYTES): Promise<string> {
  const reader = response.body?.getReader()
  const decoder = new TextDecoder()
  let text = ''
  for (let bytes = 0; reader && bytes < maxBytes;) {
    const { done, value } = await reader.read()
    if (done) return text
    bytes += value.length
    text += decoder.decode(value, { stream: true })
  }
  void reader?.cancel().catch(() => {})
  return text
}

function compress(body: string): Promise<ArrayBuffer> {
  return new Response(new Blob([body]).stream().pipeThrough(new CompressionStream('gzip'))).arrayBuffer()
}

export function basicAuth(user: string, password: string): string {
  return `Basic ${btoa(String.fromCharCode(...new TextEncoder().encode(`${user}:${password}`)))}`
}

function buildHeaders({ headers: given, gzip }: HttpRequest, url: URL): Record<string, string> {
  const headers = new Headers({ 'content-type': 'application/json', ...gzip && { 'content-encoding': 'gzip' } })
  // `fetch` refuses a URL with credentials, and repeats them in its error.
  if (url.username || url.password) headers.set('authorization', basicAuth(decodeURIComponent(url.username), decodeURIComponent(url.password)))
  url.username = url.password = ''
  for (const [name, value] of Object.entries(given)) {
    try {
      headers.set(name, value)
    }
    catch {
      throw new DeliveryError(`The header "${name}" has a character that headers cannot hold. Check its setting for line breaks.`, { reason: 'not_configured' })
    }
  }
  return Object.fromEntries(headers)
}

/** The one way in which drains reach the network. Its errors name the host alone, since a URL may hold a secret. */
export async function post(request: HttpRequest): Promise<HttpReply> {
  const url = new URL(request.url)
  const headers = buildHeaders(request, url)
  const { fetch: send = fetch, signal } = request
  try {
    // A redirect would carry the credentials elsewhere, or turn the POST into a GET that answers 200.
    const response = await send(url.href, { method: 'POST', headers, body: request.gzip ? await compress(request.body) : request.body, redirect: 'manual', signal })
    return { status: response.status, headers: response.headers, text: await readStart(response, request.maxReplyBytes) }
  }
  catch (error) {
    throw new DeliveryError(`${url.host} could not be reached: ${messageOf((error as Error | undefined)?.cause ?? error) || messageOf(error)}`, { reason: 'unavailable', cause: error })
  }
}
