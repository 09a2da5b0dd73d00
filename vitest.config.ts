import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = (path: string) => fileURLToPath(new URL(`./src/${path}`, import.meta.url))
const resolve = { alias: [{ find: /^nuxt-logbook\/(core|drains|node|server|testing)$/, replacement: source('runtime/$1/index.ts') }] }

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { resolve, test: { name: 'unit', include: ['test/unit/**/*.test.ts'], testTimeout: 30_000, expect: { poll: { timeout: 10_000 } } } },
      {
        resolve,
        test: { name: 'e2e', include: ['test/e2e/**/*.test.ts'], globalSetup: 'test/support/install-chromium.ts', testTimeout: 60_000, hookTimeout: 600_000, expect: { poll: { timeout: 20_000 } } },
      },
      { resolve, test: { name: 'compat', include: ['test/compat/*/*.test.ts'], globalSetup: 'test/support/install-chromium.ts', testTimeout: 300_000, hookTimeout: 900_000, expect: { poll: { timeout: 20_000 } } } },
    ],
  },
})
