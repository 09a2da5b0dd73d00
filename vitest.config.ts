import { fileURLToPath } from 'node:url'
import { defineVitestProject } from '@nuxt/test-utils/config'
import { createJiti } from 'jiti'
import { defineConfig } from 'vitest/config'

const source = (path: string) => fileURLToPath(new URL(`./src/${path}`, import.meta.url))
const resolve = { alias: [{ find: /^nuxt-logbook\/(core|drains|node|server|testing)$/, replacement: source('runtime/$1/index.ts') }] }

// Vite warns of each import without an extension in a config's own imports.
const { logbookCoverage } = await createJiti(import.meta.url).import<typeof import('./src/runtime/testing')>('./src/runtime/testing')

// A build folder of its own, because packing the module rewrites .nuxt while tests run.
const overrides = { buildDir: '.cache/nuxt-tests', logbook: { catalog: 'test/nuxt/catalog.ts', client: { interactions: true } } }

export default defineConfig({
  plugins: [logbookCoverage({ root: 'playground', min: 100, projects: ['e2e'] })],
  test: {
    maxWorkers: 2,
    projects: [
      { resolve, test: { name: 'unit', include: ['test/unit/**/*.test.ts'], testTimeout: 30_000, expect: { poll: { timeout: 10_000 } } } },
      await defineVitestProject({ test: { name: 'nuxt', include: ['test/nuxt/**/*.test.ts'], testTimeout: 30_000, hookTimeout: 120_000, environmentOptions: { nuxt: { overrides } } } }),
      {
        resolve,
        test: { name: 'e2e', include: ['test/e2e/**/*.test.ts'], globalSetup: 'test/support/install-chromium.ts', testTimeout: 60_000, hookTimeout: 600_000, expect: { poll: { timeout: 20_000 } } },
      },
      { resolve, test: { name: 'compat', include: ['test/compat/*/*.test.ts'], globalSetup: 'test/support/install-chromium.ts', testTimeout: 300_000, hookTimeout: 900_000, expect: { poll: { timeout: 20_000 } } } },
    ],
  },
})
