import type { H3Event } from 'h3'

/** A host's way to stay awake after a reply. Some need `this`, so it is kept on its owner. */
export interface WaitUntilOwner {
  waitUntil: (work: Promise<unknown>) => void
}

interface HostGlobals {
  Netlify?: { context?: unknown }
  [VERCEL_CONTEXT]?: { get?: () => unknown }
}

const VERCEL_CONTEXT: unique symbol = Symbol.for('@vercel/request-context')

function asOwner(candidate: unknown): WaitUntilOwner | undefined {
  return typeof (candidate as Partial<WaitUntilOwner> | undefined)?.waitUntil === 'function' ? candidate as WaitUntilOwner : undefined
}

/** Not `event.waitUntil`: Nitro defines that everywhere, and on most hosts it does nothing. */
export function waitUntilOfRequest(event: H3Event): WaitUntilOwner | undefined {
  return asOwner(event.context.cloudflare?.context) ?? asOwner((event.node.req as { __unenv__?: unknown }).__unenv__) ?? asOwner(event.context)
}

export function waitUntilOfHost(): WaitUntilOwner | undefined {
  const host = globalThis as HostGlobals
  return asOwner(host[VERCEL_CONTEXT]?.get?.()) ?? asOwner(host.Netlify?.context)
}
