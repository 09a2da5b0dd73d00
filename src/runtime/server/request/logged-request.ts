import type { H3Event } from 'h3'
import { recordError } from '../../core/errors/capture-error'
import { levelOfStatus, withoutQuery } from '../../core/logger/create-logger'
import type { Exchange, Scope } from '../../core/logger/scope'
import { parseTraceHeaders } from '../../core/logger/trace-context'
import { WideEvent } from '../../core/logger/wide-event'
import { getSettings } from '../../core/options/settings'
import { createUuid, isSafeId } from '../../core/records/ids'
import { messageOf, notify } from '../../core/records/notices'
import { flushAll, isIdle } from '../../core/records/outlets'
import type { RequestSummary } from '../../core/records/record'
import { reportLostRecord } from '../../core/records/record-path'
import { cutText } from '../../core/values/limits'
import { createBudget } from '../../core/values/snapshot'
import { describeRequestError } from './request-error'
import { stripBase } from './route-label'
import { safeHeaders } from './safe-headers'
import { findWaitUntil } from './wait-until'

/** The options that bear on requests, compiled. Paths are relative to the base URL. */
export interface RequestPolicy {
  baseURL: string
  hostFreezes: boolean
  isRecorded: (path: string) => boolean
  serviceFor: (path: string) => string | undefined
  routeFor: (handlerRoute: string | undefined, path: string, status: number) => string
}

const MAX_PATH_LENGTH = 2048

/** One HTTP request, from its arrival to the writing of its wide event. */
export class LoggedRequest implements Exchange {
  readonly wide: WideEvent
  private readonly path: string
  private readonly localPath: string
  private readonly isRecorded: boolean
  private hasEnded = false
  private hasThrown = false
  private headers?: Record<string, string>

  /** `caller` is the work in this process that made the request, if it is an internal one. */
  constructor(readonly event: H3Event, private readonly policy: RequestPolicy, readonly caller: Scope | undefined) {
    const { req, res } = event.node
    const { headers } = req
    this.path = cutText(withoutQuery(req.url ?? '/'), MAX_PATH_LENGTH)
    this.localPath = stripBase(this.path, policy.baseURL)
    this.isRecorded = policy.isRecorded(this.localPath)

    // An internal call repeats its page's headers, so it takes its ids from the page itself.
    const wide = this.wide = new WideEvent('request', caller ?? parseTraceHeaders(headers.traceparent, headers.tracestate))
    const givenId = caller ? undefined : headers['x-request-id']
    wide.requestId = isSafeId(givenId) ? givenId : createUuid()
    wide.parentRequestId = caller?.requestId
    wide.service = policy.serviceFor(this.localPath)
    wide.exchange = this
    if (!caller && isSafeId(headers['x-logbook-session'])) wide.sessionId = headers['x-logbook-session']
    if (!caller && !res.headersSent) res.setHeader('x-request-id', wide.requestId)
    event.context.logbook = wide
  }

  summary(): RequestSummary {
    const summary = { method: this.event.method, path: this.path, requestId: this.wide.requestId }
    getSettings().redactor?.fields(summary)
    return summary
  }

  requestHeaders(): Record<string, string> {
    return this.headers ??= safeHeaders(this.event.node.req.headers)
  }

  responseHeaders(): Record<string, string> {
    const { res } = this.event.node
    // Node works out the length of a body that is sent whole, and does not list that header.
    return safeHeaders({ 'content-length': (res as { _contentLength?: number | null })._contentLength ?? undefined, ...res.getHeaders() })
  }

  afterRecord(): void {
    if (this.hasEnded) this.keepAwake()
  }

  /** Has the host wait for `work` and then for a flush. False if it has no way to. */
  keepAwake(work?: Promise<unknown>): boolean {
    if (this.caller) {
      if (work) this.caller.exchange?.keepAwake?.(work)
      else this.caller.exchange?.afterRecord?.()
      return true
    }
    if (!work && !this.policy.hostFreezes && isIdle()) return true
    const host = findWaitUntil(this.event)
    try {
      host?.waitUntil(Promise.resolve(work).then(() => flushAll()))
    }
    catch (error) {
      notify('waitUntil', `The host refused waitUntil, so records may be late or lost: ${messageOf(error)}`)
    }
    return host !== undefined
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
      if (this.isRecorded) this.wide.close({ head, outcome, level: brokeOff ? 'error' : levelOfStatus(status) })
    }
    catch (fault) {
      reportLostRecord(fault)
    }
    this.hasEnded = this.wide.isClosed = true
    return this.keepAwake()
  }
}
