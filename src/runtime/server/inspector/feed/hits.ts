import { declaredEvents } from '../../../core/catalog/connect'
import { runAsListener } from '../../../core/delivery/listener-scope'
import { createUuid } from '../../../core/records/ids'
import { notify } from '../../../core/records/notices'
import type { EventHits } from '../../../store/store'
import { type ActiveStore, activeStore, describeFailure } from './active-store'

const savedTotals = new Map<string, number>()
let id: string | undefined

/** Made late, since an edge worker has no good randomness while it starts. */
function processId(): string {
  return id ??= createUuid()
}

function ownHits(): EventHits[] {
  return declaredEvents().map(({ name, hits: { client, server, lastSeenAt = 0 } }) => ({ name, client, server, lastSeenAt }))
}

/** Saves this process's totals for the events that fired since the last save. What fails is saved the next time. */
export async function saveHits(store: ActiveStore): Promise<void> {
  const changed = ownHits().filter(({ name, client, server }) => client + server > (savedTotals.get(name) ?? 0))
  if (!changed.length) return
  try {
    await runAsListener(() => store.use(opened => opened.saveHits(processId(), changed)))
    for (const { name, client, server } of changed) savedTotals.set(name, client + server)
  }
  catch (error) {
    notify('store:hits', `Coverage counts are not saved yet. ${describeFailure(error)}`)
  }
}

/** Each declared event's hits: this process's as they are now, plus what earlier and other processes saved. */
export async function mergedHits(): Promise<{ hits: Map<string, EventHits>, notice?: string }> {
  const hits = new Map<string, EventHits>()
  let notice: string | undefined
  const others = await activeStore()?.use(store => store.readHits(processId())).catch((error) => {
    notice = `Coverage holds only this process's counts. ${describeFailure(error)}`
    notify('store:coverage', notice)
  })
  for (const own of ownHits()) hits.set(own.name, own)
  for (const other of others ?? []) {
    const own = hits.get(other.name)
    if (own) hits.set(own.name, { name: own.name, client: own.client + other.client, server: own.server + other.server, lastSeenAt: Math.max(own.lastSeenAt, other.lastSeenAt) })
  }
  return { hits, notice }
}
