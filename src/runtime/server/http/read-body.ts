import type { IncomingMessage } from 'node:http'
import { getRequestHeader, type H3Event, readRawBody } from 'h3'
import { Refusal } from './refusal'

const READ_DEADLINE_MS = 30_000
/** Closing at once could reset the connection before the client has read our answer. */
const DISCARD_MS = 2000

function tooLarge(maxBytes: number): Refusal {
  return new Refusal(413, 'too_large', `The body is over ${maxBytes} bytes. Send smaller batches, or raise logbook.ingest.maxBytes.`)
}

function discardRest(req: IncomingMessage): void {
  const timer = setTimeout(() => req.destroy(), DISCARD_MS).unref()
  req.once('end', () => clearTimeout(timer)).resume()
}

function readSocket(req: IncomingMessage, maxBytes: number): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const chunks: Uint8Array[] = []
    let size = 0
    const cutShort = (): void => giveUp(new Refusal(400, 'incomplete', 'The body did not arrive whole.'))
    const timer = setTimeout(cutShort, READ_DEADLINE_MS)
    const onData = (chunk: Uint8Array): void => (size += chunk.length) > maxBytes ? giveUp(tooLarge(maxBytes)) : void chunks.push(chunk)
    const onEnd = (): void => {
      stop()
      resolve(Buffer.concat(chunks))
    }
    function stop(): void {
      clearTimeout(timer)
      req.off('data', onData).off('end', onEnd).off('close', cutShort)
    }
    function giveUp(refusal: Refusal): void {
      stop()
      discardRest(req)
      reject(refusal)
    }
    req.on('data', onData).on('end', onEnd).on('close', cutShort)
    if (Number(req.headers['content-length']) > maxBytes) giveUp(tooLarge(maxBytes))
  })
}

async function readBytes(event: H3Event, maxBytes: number): Promise<Uint8Array | undefined> {
  const req = event.node.req as IncomingMessage & { body?: unknown, rawBody?: unknown }
  const isHeldByH3 = '__unenv__' in req || Symbol.for('h3RawBody') in req || event._requestBody || event.web?.request || req.body || req.rawBody
  if (isHeldByH3) return readRawBody(event, false)
  if (req.readableDidRead || req.destroyed) throw new Refusal(400, 'body_consumed', 'A middleware read the body from the socket and kept no copy. Read it with h3\'s readBody, or skip this route.')
  return readSocket(req, maxBytes)
}

/** Reads a JSON body of any content type, and stops as soon as it passes `maxBytes`. */
export async function readJsonBody(event: H3Event, maxBytes: number): Promise<unknown> {
  const bytes = await readBytes(event, maxBytes)
  if (bytes && bytes.length > maxBytes) throw tooLarge(maxBytes)
  try {
    return JSON.parse(new TextDecoder().decode(bytes))
  }
  catch {
    throw new Refusal(400, 'malformed', getRequestHeader(event, 'content-encoding') ? 'The body must be JSON, not compressed.' : 'The body is not JSON.')
  }
}
