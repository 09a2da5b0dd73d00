import type { H3Event } from 'h3'
import { recordError } from '../../core/errors/capture-error'
import { levelOfStatus } from '../../core/logger/create-logger'
import type { Scope } from '../../core/logger/scope'
import { parseTraceHeaders } from '../../core/logger/trace-context'
import { WideEvent } from '../../core/logger/wide-event'
import { createUuid, isSafeId } from '../../core/records/ids'
import { reportLostRecord } from '../../core/records/record-path'
import { recordedPath } from '../../core/redaction/queries'
import { createBudget } from '../../core/values/snapshot'
import { HttpExchange } from './http-exchange'
import { describeRequestError } from './request-error'
import { stripBase } from './route-label'

/** The options that bear on requests, compiled. Paths are relative to the base URL. */
export interface RequestPolicy {
  baseURL: string
  hostFreezes: boolean
  isRecorded: (path: string) => boolean
  serviceFor: (path: string) => string | undefined
  routeFor: (handlerRoute: string | undefined, path: string, status: number) => string
}

const LOGGED_REQUEST: unique symbol = Symbol('logbook.request')

type LoggedEvent = H3Event & { [LOGGED_REQUEST]?: LoggedRequest }

/** One HTTP request, from its arrival to the writing of its wide event. */
export class LoggedRequest {
  readonly wide: WideEvent
  private readonly exchange: HttpExchange
  private readonly path: string
  private readonly localPath: string
  private hasEnded = false
  private hasThrown = false

  /** `caller` is the work in this process that made the request, if it is an internal one. */
  constructor(readonly event: H3Event, private readonly policy: RequestPolicy, caller: Scope | undefined) {
    const { req, res } = event.node
    const { headers } = req
    const path = this.path = recordedPath(req.url ?? '/')
    this.localPath = stripBase(path, policy.baseURL)

    // An internal call repeats its page's headers, so it takes its ids from the page itself.
    const wide = this.wide = new WideEvent('request', caller ?? parseTraceHeaders(headers.traceparent, headers.tracestate))
    const givenId = caller ? undefined : headers['x-request-id']
    const requestId = wide.requestId = isSafeId(givenId) ? givenId : createUuid()
    wide.parentRequestId = caller?.requestId
    wide.service = policy.serviceFor(this.localPath)
    wide.exchange = this.exchange = new HttpExchange(event, path, requestId, caller, policy.hostFreezes)
    if (!caller && isSafeId(headers['x-logbook-session'])) wide.sessionId = headers['x-logbook-session']
    if (!caller && !res.headersSent) res.setHeader('x-request-id', requestId)
    event.context.logbook = wide
    ;(event as LoggedEvent)[LOGGED_REQUEST] = this
  }

  static of(event: H3Event): LoggedRequest | undefined {
    return (event as LoggedEvent)[LOGGED_REQUEST]
  }

  noteError(error: Error): void {
    try {
      // The client has left and the record is written, but the failure is still news.
      if (this.wide.isClosed) return recordError(error, undefined, this.wide)
      const budget = createBudget()
      this.hasThrown = true
      this.wide.error = describeRequestError(error, budget)
      this.wide.truncated ||= budget.truncated
    }
    catch (fault) {
      reportLostRecord(fault)
    }
  }

  /** Writes the record, once. Returns false if nothing will keep the host awake to deliver it. */
  end(status: number, isComplete: boolean): boolean {
    if (this.hasEnded) return true
    try {
      // A reply that the server itself broke off is an error, not the client's doing.
      const brokeOff = this.hasThrown && status < 400
      const outcome = brokeOff ? 'error' : !isComplete ? 'aborted' : status >= 400 ? 'error' : 'ok'
      const head = { method: this.event.method, path: this.path, route: this.policy.routeFor(this.event.context.matchedRoute?.path, this.localPath, status), status }
      if (this.policy.isRecorded(this.localPath)) this.wide.close({ head, outcome, level: brokeOff ? 'error' : levelOfStatus(status) })
    }
    catch (fault) {
      reportLostRecord(fault)
    }
    this.hasEnded = this.wide.isClosed = true
    this.exchange.release()
    return this.exchange.keepAwake()
  }
}
