import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { loadNuxt } from '@nuxt/kit'
import { createNitro } from 'nitropack/core'
import { expect, it, onTestFinished } from 'vitest'
import { createServerConfig } from '../../../src/build/config'
import logbook from '../../../src/nitro'
import { problemsWith } from '../../../src/runtime/core/options/rules'
import { storeRule } from '../../../src/runtime/core/options/store-options'
import { root, sleep } from '../../support/run'
import { useStorePaths } from '../../support/store-path'

const newPath = useStorePaths()

it('has a store and an inspector unasked only in development', () => {
  expect(createServerConfig({}, { isDevelopment: true, isTest: false })).toMatchObject({ store: { driver: 'sqlite' }, inspector: { token: '' } })
  expect(createServerConfig({ store: false }, { isDevelopment: true, isTest: false }).store).toBe(false)
  expect(createServerConfig({}, { isDevelopment: false, isTest: false })).toMatchObject({ store: false, inspector: false })
})

it.each([
  [{}, '`store.driver` must be one of "sqlite", "clickhouse"'],
  [{ driver: 'sqlite', url: 'http://localhost' }, '`store.url` is not an option'],
  [{ driver: 'sqlite', retention: { days: 0 } }, '`store.retention.days` must be'],
  [{ driver: 'clickhouse', url: 'localhost:8123' }, '`store.url` must be an http(s) URL'],
  [{ driver: 'clickhouse', retention: { days: 1.5 } }, 'a whole number'],
])('refuses the store %j', (store, message) => {
  expect(problemsWith(storeRule, store, 'store')).toEqual([expect.stringContaining(message)])
})

it('refuses to build the SQLite store for an edge host', async () => {
  const building = createNitro({ rootDir: newPath(), preset: 'cloudflare_module', compatibilityDate: '2026-01-01', modules: [logbook({ store: { driver: 'sqlite' } })] })
  await expect(building).rejects.toThrow('Set logbook.store to { driver: \'clickhouse\' }')
})

it('adds a DevTools tab, under the base URL', { timeout: 120_000 }, async () => {
  const nuxt = await loadNuxt({ cwd: join(root, 'playground'), dev: true, overrides: { buildDir: newPath(), devtools: false, app: { baseURL: '/shop/' } } })
  onTestFinished(() => nuxt.close())
  const tabs: object[] = []
  await nuxt.callHook('devtools:customTabs' as any, tabs)
  expect(tabs).toMatchObject([{ title: 'Logbook', view: { type: 'iframe', src: '/shop/_logbook' } }])
})

it('leaves the file of call sites to the next instance when Nuxt restarts', { timeout: 120_000 }, async () => {
  const nuxt = await loadNuxt({ cwd: join(root, 'playground'), dev: true, overrides: { buildDir: newPath(), devtools: false } })
  const file = join(nuxt.options.buildDir, 'logbook/call-sites.json')
  const announceChange = (path: string) => nuxt.callHook('builder:watch', 'change', join(root, 'playground', path))
  nuxt.hook('restart', () => nuxt.close())
  await announceChange('app.vue')
  await expect.poll(() => existsSync(file)).toBe(true)
  rmSync(file)

  await announceChange('shared/catalog.ts')
  await sleep(2000)
  expect(existsSync(file)).toBe(false)
})
