import { createError, getRequestHeader, type H3Event } from 'h3'
import { useNitroApp } from 'nitropack/runtime'
import { devServerHosts } from '#logbook/inspector'
import { succeedsWithin } from '../../../core/delivery/deadline'
import { messageOf, notify } from '../../../core/records/notices'
import { serverConfig } from '../../config'
import { type AuthorizeContext, listenersOf } from '../../hooks'
import { requireAllowedHost, requireOwnOrigin } from './hosts'
import { countWrongToken, hasSession, isRightToken } from './token'

const AUTHORIZE_DEADLINE_MS = 5000

function authorizeListeners(): ((context: AuthorizeContext) => unknown)[] {
  return listenersOf<AuthorizeContext>(useNitroApp(), 'logbook:authorize')
}

/** Empty where none is set, and in development, which asks for none. */
export function configuredToken(): string {
  const { inspector } = serverConfig()
  return inspector && !import.meta.dev ? inspector.token : ''
}

/** The checks that come before any question of who is asking. With no way in configured, the routes do not exist. */
export function requireReachable(event: H3Event): void {
  const { inspector } = serverConfig()
  const hasWayIn = import.meta.dev || configuredToken() || authorizeListeners().length
  if (!inspector || !hasWayIn || import.meta.prerender) throw createError({ statusCode: 404, statusMessage: 'Not Found' })
  if (import.meta.dev) requireAllowedHost(event, [...inspector.allowedHosts, ...devServerHosts])
  requireOwnOrigin(event)
}

/** True as soon as one listener allows, so that another that hangs or throws keeps nobody out. */
function askListeners(event: H3Event): Promise<boolean> {
  return new Promise((resolve) => {
    const context: AuthorizeContext = { event, allow: () => resolve(true) }
    const verdicts = authorizeListeners().map(async listener => listener(context))
      .map(verdict => verdict.catch(error => notify('authorize', `An authorize listener failed: ${messageOf(error)}`)))
    void succeedsWithin(Promise.all(verdicts), AUTHORIZE_DEADLINE_MS).then(() => resolve(false))
  })
}

export async function isAllowed(event: H3Event): Promise<boolean> {
  if (import.meta.dev) return true
  const token = configuredToken()
  const bearer = /^Bearer (.+)$/i.exec(getRequestHeader(event, 'authorization') ?? '')?.[1]
  if (token && await hasSession(event, token)) return true
  // The bearer may be the app's own, for a listener to judge, so it is not yet counted as a wrong guess.
  if (token && bearer && isRightToken(event, bearer, token)) return true
  if (await askListeners(event)) return true
  if (token && bearer) countWrongToken(event)
  return false
}
