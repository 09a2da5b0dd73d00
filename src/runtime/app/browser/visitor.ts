import type { Fields } from '../../core/values/fields'
import { attempt, client } from './client'
import { encode } from './encode'

export const SESSION_KEY = 'logbook:session'

/** Says who the user is, on every later record of this page. It is the browser's claim, and is kept under `identity`. */
export function setIdentity(identity: Fields): void {
  // On the server this state would be shared by all visitors.
  if (import.meta.client) client.context.identity = encode(identity)
}

/** Forgets the identity, as at sign-out. Records already made keep theirs. */
export function clearIdentity(): void {
  client.context.identity = undefined
}

/** With true, sends what was held and all that follows. With false, discards it, and neither sends nor stores more. */
export function setConsent(granted: boolean): void {
  if (!client.transport) return
  if (!granted) client.early.length = 0
  attempt(() => granted ? sessionStorage.setItem(SESSION_KEY, client.context.sessionId!) : sessionStorage.removeItem(SESSION_KEY))
  client.transport.setConsent(granted)
}
