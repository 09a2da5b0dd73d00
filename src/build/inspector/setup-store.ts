import type { Nitro } from 'nitropack/types'
import type { StoreOptions } from '../../runtime/core/options/store-options'
import { runtimeFile } from '../runtime-files'
import { loadPrebuilt } from './prebuilt'

const quote: (value: unknown) => string = JSON.stringify

async function sqliteModule({ options: { dev, rootDir } }: Nitro): Promise<string> {
  const worker = (await loadPrebuilt())['sqlite-worker.cjs']
  return `import { openThreadedStore } from ${quote(runtimeFile('store/sqlite/threaded-store'))}
export const openStore = options => openThreadedStore(options, Buffer.from(${quote(worker)}, 'base64').toString(), ${quote(dev ? rootDir : '.')})
`
}

/** Adds the plugin that feeds the store. Only the engine that was asked for enters the bundle. */
export function setupStore(nitro: Nitro, { driver }: StoreOptions): void {
  nitro.options.virtual['#logbook/store'] = driver === 'sqlite'
    ? () => sqliteModule(nitro)
    : `export { openClickHouseStore as openStore } from ${quote(runtimeFile('store/clickhouse/clickhouse-store'))}`
  nitro.options.plugins.push(runtimeFile('server/inspector/feed/plugin'))
}
