import { flushAll } from '../../core/delivery/outlets'
import type { LoggedRequest } from './logged-request'

type Body = ReadableStream<unknown> | (AsyncIterable<unknown> & { pipe: unknown })
type Finish = (isComplete: boolean) => Promise<unknown> | undefined

/** The longest that a reply waits for delivery, on a host that freezes and has no `waitUntil`. */
const FLUSH_BEFORE_REPLY_MS = 2000
/** Reading a little ahead lets a short body end even if its caller never reads it. */
const CHUNKS_READ_AHEAD = 16

function isStream(body: unknown): body is Body {
  return typeof (body as ReadableStream | undefined)?.getReader === 'function' || typeof (body as { pipe?: unknown } | undefined)?.pipe === 'function'
}

function openReader(body: Body): { read: () => Promise<{ done?: boolean, value?: unknown }>, cancel: (reason: unknown) => unknown } {
  if ('getReader' in body) return body.getReader()
  const chunks = body[Symbol.asyncIterator]()
  return { read: () => chunks.next(), cancel: () => chunks.return?.() }
}

function watchStream(body: Body, request: LoggedRequest, finish: Finish): ReadableStream<unknown> {
  const reader = openReader(body)
  let isCancelled = false
  return new ReadableStream({
    async pull(controller) {
      try {
        const { done, value } = await reader.read()
        if (isCancelled) return
        if (!done) return controller.enqueue(typeof value === 'string' ? new TextEncoder().encode(value) : value)
        await finish(true)
        controller.close()
      }
      catch (error) {
        if (isCancelled) return
        request.noteError(error as Error)
        await finish(false)
        controller.error(error)
      }
    },
    async cancel(reason) {
      isCancelled = true
      void finish(false)
      await reader.cancel(reason)
    },
  }, { highWaterMark: CHUNKS_READ_AHEAD })
}

/**
 * Ends a request that has no socket (an internal call, Cloudflare, Bun, Lambda) once its handler has settled.
 * Such a response fires no `close` for a stream, so the stream itself is watched.
 */
export function endMockRequest(request: LoggedRequest, hostFreezes: boolean, status: number = request.event.node.res.statusCode): Promise<unknown> | undefined {
  const response = request.event.node.res as { _data?: unknown }
  const finish: Finish = isComplete => !request.end(status, isComplete) && hostFreezes ? flushAll(FLUSH_BEFORE_REPLY_MS) : undefined
  const body = response._data
  if (!isStream(body) || (body as ReadableStream).locked || request.event.method === 'HEAD') return finish(true)
  response._data = watchStream(body, request, finish)
}
