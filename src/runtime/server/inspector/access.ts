import { createError, getRequestHeader, type H3Event, setResponseHeader } from 'h3'
import { useNitroApp } from 'nitropack/runtime'
import { messageOf, notify } from '../../core/records/notices'
import { serverConfig } from '../config'
import { type AuthorizeContext, listenersOf } from '../hooks'

/** Takes the same time wherever the two differ, and whatever their lengths. */
function isSameSecret(given: string, expected: string): boolean {
  let difference = given.length ^ expected.length
  for (let index = 0; index < given.length; index++) difference |= given.charCodeAt(index) ^ expected.charCodeAt(index % expected.length)
  return difference === 0
}

/** Throws unless the request may read the inspector. With no way in configured, the routes do not exist. */
export async function requireAccess(event: H3Event): Promise<void> {
  const { inspector } = serverConfig()
  const listeners = listenersOf<AuthorizeContext>(useNitroApp(), 'logbook:authorize')
  setResponseHeader(event, 'cache-control', 'no-store')
  if (inspector && import.meta.dev) return
  if (!inspector || (!inspector.token && !listeners.length)) throw createError({ statusCode: 404, statusMessage: 'Not Found' })

  const bearer = /^Bearer (.+)$/i.exec(getRequestHeader(event, 'authorization') ?? '')?.[1]
  let isAllowed = Boolean(inspector.token && bearer && isSameSecret(bearer, inspector.token))
  const context: AuthorizeContext = { event, allow: () => void (isAllowed = true) }
  if (!isAllowed) await Promise.all(listeners.map(async listener => listener(context)).map(verdict => verdict.catch(error => notify('authorize', `An authorize listener failed: ${messageOf(error)}`))))
  if (!isAllowed) throw createError({ statusCode: 401, statusMessage: 'Unauthorized' })
}
