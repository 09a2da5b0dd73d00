import type { H3Event } from 'h3'
import { flushAll, isIdle } from '../../core/delivery/outlets'
import type { Exchange, Scope } from '../../core/logger/scope'
import { getSettings } from '../../core/options/settings'
import { messageOf, notify } from '../../core/records/notices'
import type { RequestSummary } from '../../core/records/record'
import { state } from '../../core/state'
import { safeHeaders } from './safe-headers'
import { waitUntilOfHost, waitUntilOfRequest, type WaitUntilOwner } from './wait-until'

/**
 * What a request's records need to know of it. Any timer or connection opened during the request
 * holds this through async context, so it lets go of the request itself when that ends.
 */
export class HttpExchange implements Exchange {
  private event: H3Event | undefined
  private readonly method: string
  private readonly givenHeaders: H3Event['node']['req']['headers']
  private safeRequestHeaders?: Record<string, string>
  private safeResponseHeaders?: Record<string, string>
  private waitUntilOwner?: WaitUntilOwner

  /** `caller` is the work in this process that made the request, if it is an internal one. */
  constructor(event: H3Event, private readonly path: string, private readonly requestId: string, private readonly caller: Scope | undefined, private readonly hostFreezes: boolean) {
    this.event = event
    this.method = event.method
    this.givenHeaders = event.node.req.headers
  }

  summary(): RequestSummary {
    const summary = { method: this.method, path: this.path, requestId: this.requestId }
    getSettings().redactor?.fields(summary)
    return summary
  }

  requestHeaders(): Record<string, string> {
    return this.safeRequestHeaders ??= safeHeaders(this.givenHeaders)
  }

  responseHeaders(): Record<string, string> {
    const res = this.event?.node.res
    // Node works out the length of a body that is sent whole, and does not list that header.
    return this.safeResponseHeaders ??= safeHeaders({ 'content-length': (res as { _contentLength?: number | null } | undefined)?._contentLength ?? undefined, ...res?.getHeaders() })
  }

  afterRecord(): void {
    if (!this.event) this.keepAwake()
  }

  /** Has the host wait for `work` and then for a flush. False if it has no way to. */
  keepAwake(work?: Promise<unknown>): boolean {
    if (this.caller) {
      if (work) this.caller.exchange?.keepAwake?.(work)
      else this.caller.exchange?.afterRecord?.()
      return true
    }
    if (!work && !this.hostFreezes && isIdle()) return true
    const owner = (this.event ? waitUntilOfRequest(this.event) : this.waitUntilOwner) ?? waitUntilOfHost()
    try {
      owner?.waitUntil(Promise.resolve(work).then(() => flushAll()))
    }
    catch (error) {
      notify('waitUntil', `The host refused waitUntil, so records may be late or lost: ${messageOf(error)}`)
    }
    return owner !== undefined
  }

  /** Saves what later records will need, and forgets the rest. */
  release(): void {
    if (!this.event) return
    // The request's record may be waiting for a keep listener, with its enrichers still to come.
    if (state.waiting.size) this.responseHeaders()
    this.waitUntilOwner = waitUntilOfRequest(this.event)
    this.event = undefined
  }
}
