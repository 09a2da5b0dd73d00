import { defineEventHandler, type H3Event, setResponseHeaders, setResponseStatus } from 'h3'
import { INSPECTOR_ROUTE } from '../../core/options/runtime-config'
import { configuredToken, isAllowed, requireReachable } from './access/gate'
import { readCatalog, readCoverage } from './api/coverage'
import { readHealth } from './api/health'
import { readEvents, readRoutes, readVolume } from './api/records'
import { readSession, signIn, signOut } from './api/session'
import { Denial } from './denial'
import { sendAsset, sendPage } from './page'

type Answer = (event: H3Event) => unknown

const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': `default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'; require-trusted-types-for 'script'; trusted-types vue`,
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'x-robots-tag': 'noindex',
}

function guarded(answer: Answer): Answer {
  return async (event) => {
    if (await isAllowed(event)) return answer(event)
    throw configuredToken()
      ? new Denial(401, 'Sign in, or send the token as "Authorization: Bearer".', { signIn: true })
      : new Denial(401, 'No logbook:authorize listener allowed this request. Sign in to the app first.')
  }
}

const ROUTES = new Map<string, Partial<Record<string, Answer>>>([
  ...['', '/coverage', '/events', '/trace', '/history', '/routes', '/health'].map(view => [view, { GET: sendPage }] as const),
  ['/app.js', { GET: event => sendAsset(event, 'app.js') }],
  ['/app.css', { GET: event => sendAsset(event, 'app.css') }],
  ['/api/session', { GET: guarded(readSession), POST: signIn, DELETE: signOut }],
  ['/api/coverage', { GET: guarded(readCoverage) }],
  ['/api/catalog', { GET: guarded(readCatalog) }],
  ['/api/events', { GET: guarded(readEvents) }],
  ['/api/volume', { GET: guarded(readVolume) }],
  ['/api/routes', { GET: guarded(readRoutes) }],
  ['/api/health', { GET: guarded(readHealth) }],
])

function dispatch(event: H3Event): unknown {
  const methods = ROUTES.get(event.path.split('?')[0]!.slice(INSPECTOR_ROUTE.length).replace(/\/$/, ''))
  if (!methods) throw new Denial(404, 'The inspector has no such route.')
  const answer = methods[event.method === 'HEAD' ? 'GET' : event.method]
  if (answer) return answer(event)
  setResponseHeaders(event, { allow: Object.keys(methods).join(', ') })
  throw new Denial(405, `This route takes ${Object.keys(methods).join(', ')}.`)
}

export default defineEventHandler(async (event): Promise<unknown> => {
  try {
    requireReachable(event)
    setResponseHeaders(event, HEADERS)
    return await dispatch(event)
  }
  catch (error) {
    if (!(error instanceof Denial)) throw error
    setResponseStatus(event, error.status)
    setResponseHeaders(event, { ...HEADERS, 'content-type': 'application/json' })
    return { statusCode: error.status, message: error.message, ...error.details }
  }
})
