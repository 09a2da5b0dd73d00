import { createRequire } from 'node:module'
import type { Nitro } from 'nitropack/types'
import { join } from 'pathe'
import type { Plugin } from 'rollup'
import { runtimeDirectory } from './runtime-files'

function findLibsql(rootDir: string): string | undefined {
  try {
    return createRequire(join(rootDir, 'package.json')).resolve('libsql', { paths: [rootDir, runtimeDirectory] })
  }
  catch {
    return undefined
  }
}

/**
 * Has Nitro copy the optional `libsql` into the output, if it is installed and the app has a use for it.
 * The runtime loads it in a way that no bundler sees, so that other apps and hosts build without it.
 */
export function traceSqlite(nitro: Nitro, hasSqliteStore: boolean): void {
  const { dev, node, noExternals, rootDir } = nitro.options
  const libsql = !dev && node && !noExternals && findLibsql(rootDir)
  if (!libsql) return
  // Nitro traces each package that a plugin resolves.
  const plugin: Plugin = {
    name: 'nuxt-logbook:trace-sqlite',
    async buildStart() {
      if (hasSqliteStore) await this.resolve('libsql', libsql)
    },
    async transform(code, id) {
      if (!id.startsWith(runtimeDirectory) && code.includes('sqliteQueue')) await this.resolve('libsql', libsql)
    },
  }
  nitro.hooks.hook('rollup:before', (_nitro, rollup) => void (rollup.plugins as unknown[]).push(plugin))
}
