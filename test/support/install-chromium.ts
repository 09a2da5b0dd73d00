import { existsSync } from 'node:fs'
import { findChromium } from './chromium'
import { run } from './run'

export default async function installChromium() {
  if (findChromium()) return
  console.log('Installing Chromium for the end-to-end tests')
  if (process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    await run('apt-get', ['update'])
    await run('apt-get', ['install', '-y', 'chromium'], { env: { DEBIAN_FRONTEND: 'noninteractive' } })
  }
  else await run('npx', ['playwright-core', 'install', 'chromium'])
  if (!findChromium()) throw new Error('Chromium could not be installed. Install it, and put it on the PATH or in CHROMIUM_PATH.')
}
