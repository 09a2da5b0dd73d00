import { deleteCookie, getCookie, getRequestProtocol, type H3Event, setCookie } from 'h3'
import { clientAddress } from '../../http/client-address'
import { ExpiringMap } from '../../http/expiring-map'
import { Denial } from '../denial'
import { inspectorPath } from '../paths'

const COOKIE = 'logbook_inspector'
const SESSION_SECONDS = 12 * 3600
const MAX_WRONG_TOKENS = 30

const wrongTokens = new ExpiringMap<number>(60_000, 10_000)

/** Takes the same time wherever the two differ, and whatever the length of `expected`. */
function isSameSecret(given: string, expected: string): boolean {
  let difference = given.length ^ expected.length
  for (let index = 0; index < given.length; index++) difference |= given.charCodeAt(index) ^ expected.charCodeAt(index % expected.length)
  return difference === 0
}

function wrongTokensFrom(event: H3Event): number {
  return wrongTokens.get(clientAddress(event)) ?? 0
}

/** For an address that keeps guessing, no token is right for a while. */
export function isRightToken(event: H3Event, given: string, token: string): boolean {
  return wrongTokensFrom(event) < MAX_WRONG_TOKENS && isSameSecret(given, token)
}

/** Throws once the address is over its limit. */
export function countWrongToken(event: H3Event): void {
  if (wrongTokensFrom(event) >= MAX_WRONG_TOKENS) throw new Denial(429, 'Too many wrong tokens came from this address. Try again in two minutes.')
  wrongTokens.set(clientAddress(event), wrongTokensFrom(event) + 1)
}

/** An expiry, signed with the token: every instance can check it, it holds no secret, and a new token ends it. */
async function sessionValue(expiresAt: number, token: string): Promise<string> {
  const encoder = new TextEncoder()
  const key = await crypto.subtle.importKey('raw', encoder.encode(token), { name: 'HMAC', hash: 'SHA-256' }, false, ['sign'])
  const signature = new Uint8Array(await crypto.subtle.sign('HMAC', key, encoder.encode(`${COOKIE} v1 ${expiresAt}`)))
  return `${expiresAt}.${Array.from(signature, byte => byte.toString(16).padStart(2, '0')).join('')}`
}

export async function hasSession(event: H3Event, token: string): Promise<boolean> {
  const value = getCookie(event, COOKIE) ?? ''
  const expiresAt = Number.parseInt(value)
  return expiresAt > Date.now() && isSameSecret(value, await sessionValue(expiresAt, token))
}

function cookieScope(event: H3Event): Parameters<typeof deleteCookie>[2] {
  return { path: inspectorPath(), httpOnly: true, sameSite: 'strict', secure: getRequestProtocol(event) === 'https' }
}

export async function startSession(event: H3Event, token: string): Promise<void> {
  setCookie(event, COOKIE, await sessionValue(Date.now() + SESSION_SECONDS * 1000, token), { ...cookieScope(event), maxAge: SESSION_SECONDS })
}

export function endSession(event: H3Event): void {
  deleteCookie(event, COOKIE, cookieScope(event))
}
