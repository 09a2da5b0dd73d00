import { shallowRef } from 'vue'
import type { CatalogReply, EventsReply, HealthReply, RoutesReply, SessionReply, VolumeReply } from '../runtime/server/inspector/replies'
import { type Params, urlOf } from './navigation'

interface Replies {
  session: SessionReply
  catalog: CatalogReply
  events: EventsReply
  volume: VolumeReply
  routes: RoutesReply
  health: HealthReply
}

const TIMEOUT_MS = 60_000

export const session = shallowRef<SessionReply>()

/** Set while the server does not let this browser in. `signIn` says that a token would help. */
export const refusal = shallowRef<{ message: string, signIn?: boolean }>()

async function call(url: string, init?: RequestInit): Promise<unknown> {
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS), ...init }).catch(() => {
    throw new Error('The app does not answer. Is it still running?')
  })
  if (response.status === 204) return undefined
  const body = await response.json().catch(() => undefined)
  if (response.ok && body) return body
  if (response.status === 401 && !init) refusal.value = body
  throw new Error(body?.message ?? `The app answered with status ${response.status}.`)
}

export function read<Name extends keyof Replies>(name: Name, params?: Params): Promise<Replies[Name]> {
  return call(urlOf(`api/${name}`, params)) as Promise<Replies[Name]>
}

export async function signIn(token: string): Promise<void> {
  await call(urlOf('api/session'), { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ token }) })
  session.value = await read('session')
  refusal.value = undefined
}

export async function signOut(): Promise<void> {
  await call(urlOf('api/session'), { method: 'DELETE' })
  location.reload()
}
