import { getBrowser, setup, waitForHydration } from '@nuxt/test-utils/e2e'
import type { BrowserContext, BrowserContextOptions } from 'playwright-core'
import { onTestFinished } from 'vitest'
import { launchOptions } from './chromium'

/** For the top of a test file: Chromium through @nuxt/test-utils, against a server that is already running. */
export function useBrowser(host: string, launch: object = {}) {
  return setup({ host, browser: true, browserOptions: { type: 'chromium', launch: { ...launchOptions(), ...launch } } })
}

/** A visitor with storage of their own, who leaves when the test ends. */
export async function newVisitor(options?: BrowserContextOptions) {
  const context = await (await getBrowser()).newContext(options)
  onTestFinished(() => context.close())
  return context
}

/** Opens a page of a Nuxt app and waits until it has hydrated. */
export async function visit(url: string, visitor?: BrowserContext) {
  const page = await (visitor ?? await newVisitor()).newPage()
  await page.goto(url)
  await waitForHydration(page, url, 'hydration')
  return page
}
