import type { Nitro } from 'nitropack/types'
import type { BuildFacts } from '../../runtime/core/options/runtime-config'
import type { StoreOptions } from '../../runtime/core/options/store-options'
import { runtimeFile } from '../runtime-files'
import { quote } from '../templates'
import { loadPrebuilt } from './prebuilt'

async function sqliteModule({ options: { dev, rootDir } }: Nitro): Promise<string> {
  const worker = (await loadPrebuilt())['sqlite-worker.cjs']
  return `import { openThreadedStore } from ${quote(runtimeFile('store/sqlite/threaded-store'))}
export const openStore = options => openThreadedStore(options, Buffer.from(${quote(worker)}, 'base64').toString(), ${quote(dev ? rootDir : '.')})
`
}

/** Adds the plugin that feeds the store. Only the engine that was asked for enters the bundle. */
export function setupStore(nitro: Nitro, { driver }: StoreOptions, host: BuildFacts['host']): void {
  if (driver === 'sqlite' && host === 'edge' && !nitro.options.dev) throw new Error(`[logbook] The SQLite store needs a disk and threads, which the preset ${nitro.options.preset} lacks. Set logbook.store to { driver: 'clickhouse' }, or to false.`)
  nitro.options.virtual['#logbook/store'] = driver === 'sqlite'
    ? () => sqliteModule(nitro)
    : `export { openClickHouseStore as openStore } from ${quote(runtimeFile('store/clickhouse/clickhouse-store'))}`
  nitro.options.plugins.push(runtimeFile('server/inspector/feed/plugin'))
}
