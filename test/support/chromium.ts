import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

/** `CHROMIUM_PATH`, then the PATH, then a browser that Playwright has downloaded. */
export function findChromium() {
  const setting = process.env.CHROMIUM_PATH
  if (setting && !existsSync(setting)) throw new Error(`CHROMIUM_PATH is ${setting}, but there is no such file.`)
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap(name => (process.env.PATH ?? '').split(delimiter).map(directory => join(directory, name)))
  return setting ?? [...onPath, chromium.executablePath()].find(path => existsSync(path))
}

export function launchOptions() {
  return { executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking', '--disable-component-update', '--disable-sync'] }
}
