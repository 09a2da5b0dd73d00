import { defineEventHandler, type H3Event, setResponseHeader, setResponseStatus } from 'h3'
import { facts } from '#logbook/server'
import { type RejectedEvent, rejection } from '../../core/catalog/event-batch'
import { persistAll } from '../../core/delivery/outlets'
import { scopeOf } from '../../core/logger/scope'
import { isFields } from '../../core/values/fields'
import { compileGlobs } from '../../core/values/glob'
import { appConfig, serverConfig } from '../config'
import { clientAddress } from '../http/client-address'
import { admitOrigin } from '../http/origin'
import { readJsonBody } from '../http/read-body'
import { Refusal } from '../http/refusal'
import { createPageMatcher, stripBase } from '../request/route-label'
import { acceptItem, type Arrival, buildOf } from './accept-item'
import { readBatch } from './batch'
import { createRateLimit } from './rate-limit'
import { reportRejection } from './rejections'
import { acceptTally } from './tally'

type Receipt = { accepted: number, rejected: RejectedEvent[] } | null

const DURABLE_DEADLINE_MS = 3000
/** Items past `maxEvents` are listed as rejected, up to this many times the limit. */
const MAX_OVERSHOOT = 10

function createReceiver(): (event: H3Event) => Promise<Receipt> {
  const { ingest } = serverConfig()
  if (!ingest) return () => Promise.reject(new Refusal(403, 'disabled', 'Ingest is switched off on this server.'))
  const isListed = ingest.origins.includes('*') ? () => true : compileGlobs(ingest.origins)
  const charge = createRateLimit(ingest.rateLimit)
  const matchPage = createPageMatcher(facts.pages)
  const { baseURL } = appConfig()

  return async (event) => {
    admitOrigin(event, isListed)
    if (event.method === 'OPTIONS') return null
    if (event.method !== 'POST') throw new Refusal(405, 'method', 'Send batches with POST.')
    const address = clientAddress(event)
    // Before the body, so that an address with nothing left costs no parsing.
    charge(address, 0)
    const batch = readBatch(await readJsonBody(event, ingest.maxBytes))
    if (batch.items.length > ingest.maxEvents * MAX_OVERSHOOT) throw new Refusal(413, 'too_large', `A batch may hold ${ingest.maxEvents} items. Send smaller ones, or raise logbook.ingest.maxEvents.`)
    const allowed = charge(address, Math.max(1, Math.min(batch.items.length, ingest.maxEvents)))

    const arrival: Arrival = { batch, receivedAt: Date.now(), exchange: scopeOf(event)?.exchange, pageAt: path => matchPage(stripBase(path, baseURL)) }
    const rejected = batch.items.flatMap((item, index) => {
      const refused = index < allowed ? acceptItem(item, index, arrival) : rejection(index, isFields(item) && item.name, 'rate_limited')
      if (refused) reportRejection({ name: refused.name, reason: refused.reason, issues: refused.issues, buildId: buildOf(item, batch) })
      return refused ?? []
    })
    acceptTally(batch, ingest.maxEvents)

    if (!await persistAll(DURABLE_DEADLINE_MS)) throw new Refusal(503, 'not_durable', 'The durable queue did not store the batch in time. Send it again.', 2)
    setResponseStatus(event, 202)
    return { accepted: batch.items.length - rejected.length, rejected }
  }
}

let receive: ReturnType<typeof createReceiver> | undefined

export default defineEventHandler(async (event): Promise<Receipt | { error: string, message: string }> => {
  try {
    return await (receive ??= createReceiver())(event)
  }
  catch (error) {
    if (!(error instanceof Refusal)) throw error
    // Answered here, since Nuxt would render its error page for a request that asks for no JSON.
    if (error.status !== 405) reportRejection({ reason: error.reason, message: error.message })
    else setResponseHeader(event, 'allow', 'POST, OPTIONS')
    if (error.retryAfterSeconds) setResponseHeader(event, 'retry-after', error.retryAfterSeconds)
    setResponseStatus(event, error.status)
    return { error: error.reason, message: error.message }
  }
})
