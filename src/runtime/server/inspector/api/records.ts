import type { H3Event } from 'h3'
import { DAY_MS } from '../../../core/values/units'
import type { Store } from '../../../store/store'
import { Denial } from '../denial'
import { activeStore, describeFailure } from '../feed/active-store'
import type { EventsReply, RoutesReply, VolumeReply } from '../replies'
import { readQuery } from './query'

const NO_STORE = 'No store is on, so no records are kept. Set logbook.store in nuxt.config.'
const MAX_STEPS = 90
const STEPS_MS = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 43_200].map(seconds => seconds * 1000)
const SHORTEST_CHART_MS = 60_000

/** `undefined` where there is no store. */
async function fromStore<Result>(read: (store: Store) => Promise<Result>): Promise<Result | undefined> {
  try {
    return await activeStore()?.use(read)
  }
  catch (error) {
    throw new Denial(503, describeFailure(error))
  }
}

export async function readEvents(event: H3Event): Promise<EventsReply> {
  const query = readQuery(event)
  return await fromStore(store => store.find(query)) ?? { events: [], notice: NO_STORE }
}

export async function readVolume(event: H3Event): Promise<VolumeReply> {
  const query = readQuery(event)
  const until = query.until ?? Date.now()
  const since = query.since ?? Math.min((await fromStore(store => store.describe()))?.oldestAt ?? until, until - SHORTEST_CHART_MS)
  const shortestStep = (until - since) / MAX_STEPS
  const stepMs = STEPS_MS.find(step => step >= shortestStep) ?? Math.ceil(shortestStep / DAY_MS) * DAY_MS
  return { since, until, stepMs, counts: await fromStore(store => store.volume({ ...query, since, until }, stepMs)) ?? [] }
}

export async function readRoutes(event: H3Event): Promise<RoutesReply> {
  const range = readQuery(event)
  return { routes: await fromStore(store => store.routes(range)) ?? [] }
}
