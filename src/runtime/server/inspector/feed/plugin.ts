import type { NitroApp } from 'nitropack/types'
import { facts } from '#logbook/server'
import { openStore } from '#logbook/store'
import { runLater } from '../../../core/delivery/deadline'
import { registerOutlet } from '../../../core/delivery/outlets'
import { getSettings } from '../../../core/options/settings'
import { installOnce } from '../../../core/state'
import { CLICKHOUSE_PIPELINE } from '../../../drains/clickhouse/writer'
import { defineDrain } from '../../../drains/drain'
import { serverConfig } from '../../config'
import { activateStore, type ActiveStore } from './active-store'
import { saveHits } from './hits'

const SAVE_HITS_MS = 1000
/** One batch at a time keeps records of one millisecond in their order. */
const SQLITE_PIPELINE = { batch: { size: 500, intervalMs: 200 }, concurrency: 1, maxBufferSize: 50_000 }

/** Counts are saved apart from records, because an event that was sampled out counts too. */
function keepSavingHits(store: ActiveStore): void {
  const flush = (): Promise<void> => saveHits(store)
  const saveLater = (): boolean => runLater(() => void flush().then(saveLater), SAVE_HITS_MS)
  registerOutlet({ name: 'coverage', flush })
  // The other hosts flush every outlet after each request.
  if (facts.host === 'server' || facts.host === 'bun') saveLater()
}

function start(nitro: NitroApp): void {
  const options = serverConfig().store
  if (!options || !getSettings().enabled) return
  const store = activateStore(() => openStore(options))
  nitro.hooks.hook('logbook:drain', defineDrain({
    name: 'store',
    send: (batch, timed) => timed(() => store.use(opened => opened.write(batch.map(({ event }) => event)))),
    pipeline: options.driver === 'sqlite' ? SQLITE_PIPELINE : CLICKHOUSE_PIPELINE,
  }))
  keepSavingHits(store)
}

export default function logbookStorePlugin(nitro: NitroApp): void {
  installOnce('store', () => start(nitro))
}
