import type { H3Event } from 'h3'
import { getSettings } from '../../../core/options/settings'
import { valueAt } from '../../../core/values/fields'
import { readJsonBody } from '../../http/read-body'
import { configuredToken } from '../access/gate'
import { countWrongToken, endSession, hasSession, isRightToken, startSession } from '../access/token'
import { Denial } from '../denial'
import { activeStore } from '../feed/active-store'
import type { SessionReply } from '../replies'

const MAX_BODY_BYTES = 4096

export async function readSession(event: H3Event): Promise<SessionReply> {
  const { service, environment, version } = getSettings()
  const token = configuredToken()
  return { service, environment, version, hasStore: Boolean(activeStore()), canSignOut: Boolean(token) && await hasSession(event, token) }
}

export async function signIn(event: H3Event): Promise<null> {
  const token = configuredToken()
  const given = valueAt(await readJsonBody(event, MAX_BODY_BYTES).catch(() => undefined), ['token'])
  if (typeof given !== 'string') throw new Denial(400, 'Send { "token": "..." } as JSON.')
  if (!token || !isRightToken(event, given, token)) {
    countWrongToken(event)
    throw new Denial(401, 'That is not the inspector\'s token.')
  }
  await startSession(event, token)
  return null
}

export function signOut(event: H3Event): null {
  endSession(event)
  return null
}
