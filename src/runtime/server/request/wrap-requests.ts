import type { App, H3Event } from 'h3'
import { flushAll } from '../../core/delivery/outlets'
import { readEnv } from '../../core/host-process'
import { currentScope, runInScope, type Scope } from '../../core/logger/scope'
import type { BuildFacts, ServerConfig } from '../../core/options/runtime-config'
import { compileGlobs } from '../../core/values/glob'
import { LoggedRequest, type RequestPolicy } from './logged-request'
import { endMockRequest } from './mock-ending'
import { createRouteLabeller } from './route-label'

const CLIENT_CLOSED_REQUEST = 499

function createPolicy(config: ServerConfig, facts: BuildFacts, baseURL: string): RequestPolicy {
  const isExcluded = compileGlobs([...facts.ownPaths, ...config.exclude])
  const isIncluded = config.include.length ? compileGlobs(config.include) : undefined
  const services = Object.entries(config.routes).map(([glob, { service }]) => ({ matches: compileGlobs([glob]), service }))
  return {
    baseURL,
    hostFreezes: facts.host === 'function' || readEnv('AWS_LAMBDA_FUNCTION_NAME') !== undefined,
    isRecorded: path => !isExcluded(path) && (!isIncluded || isIncluded(path)),
    serviceFor: path => services.length ? services.find(({ matches }) => matches(path))?.service : undefined,
    routeFor: createRouteLabeller(facts.pages),
  }
}

/** True for the requests that Nitro makes up where there is no socket. */
function isMock(event: H3Event): boolean {
  return '__unenv__' in event.node.res
}

/** `event.$fetch` hands on its caller's context, which works without async context too. */
function callerOf(event: H3Event): Scope | undefined {
  return (event.node.req as { __unenv__?: { logbook?: Scope } }).__unenv__?.logbook ?? currentScope()
}

/**
 * Makes what Nitro's `onRequest` would make next. With its literal in use, V8 deoptimises that function as the heap grows,
 * which under async context mostly ends with every request in old space, at a third more CPU time for good.
 * There is no literal here either, so that nothing which inlines this is deoptimised in its place.
 */
function prepareNitroContext({ context }: H3Event): void {
  context.nitro ??= Object.assign({}, { errors: Array.of() })
}

/** Wraps the whole h3 app, so that it runs ahead of all middleware and sees every way in which a request can end. */
export function wrapRequests(app: App, config: ServerConfig, facts: BuildFacts, baseURL: string): void {
  const policy = createPolicy(config, facts, baseURL)
  const { hostFreezes } = policy
  const { handler } = app
  const { onError } = app.options

  function handleSocketRequest(event: H3Event): unknown {
    prepareNitroContext(event)
    let request: LoggedRequest | undefined = new LoggedRequest(event, policy, undefined)
    const { res } = event.node
    res.on('close', () => {
      const isKeptAwake = request?.end(res.headersSent ? res.statusCode : CLIENT_CLOSED_REQUEST, res.writableFinished) ?? true
      // V8 may keep a response until its next full collection, and would keep the request's record with it.
      request = undefined
      if (hostFreezes && !isKeptAwake) void flushAll()
    })
    return runInScope(request.wide, handler, event)
  }

  async function handleMockRequest(event: H3Event): Promise<unknown> {
    const caller = callerOf(event)
    // Nuxt renders its error page through an internal call, which is part of the request that failed.
    if (event.node.req.headers['x-nuxt-error'] && event.path.includes('/__nuxt_error')) {
      event.context.logbook = caller
      return handler(event)
    }
    const request = new LoggedRequest(event, policy, caller)
    const result = await runInScope(request.wide, handler, event)
    await endMockRequest(request, hostFreezes)
    return result
  }

  app.handler = Object.assign((event: H3Event) => isMock(event) ? handleMockRequest(event) : handleSocketRequest(event), handler)

  app.options.onError = async (error, event) => {
    const request = LoggedRequest.of(event)
    if (!request) return onError?.(error, event)
    request.noteError(error)
    try {
      return await runInScope(request.wide, () => onError?.(error, event), undefined)
    }
    finally {
      if (isMock(event)) await endMockRequest(request, hostFreezes, event.handled ? undefined : error.statusCode)
    }
  }
}
