import { getSettings } from '../../../core/options/settings'
import { state } from '../../../core/state'
import { listRejections } from '../../ingest/rejections'
import { activeStore, describeFailure } from '../feed/active-store'
import type { HealthReply } from '../replies'

export async function readHealth(): Promise<HealthReply> {
  const store = await activeStore()?.use(store => store.describe()).then(store => ({ store }), error => ({ storeError: describeFailure(error) }))
  return {
    buildId: getSettings().buildId,
    records: { ...state.counts, consoleDropped: state.stdout?.dropped() ?? 0 },
    drains: [...state.outlets].flatMap(({ name, stats }) => stats ? [{ name, ...stats() }] : []),
    rejections: listRejections(),
    ...store,
  }
}
