import { existsSync } from 'node:fs'
import { basename, join } from 'node:path'
import { alone } from './build'
import { run } from './run'

/** Installs the heavy packages of one folder of `test/compat/` from its own lockfile, unless they are there. */
export function installPackages(directory: string) {
  return alone(`install-${basename(directory)}`, async () => {
    // Not `npm ci`, which refuses a lockfile that lacks the optional binaries of other platforms.
    if (!existsSync(join(directory, 'node_modules/.package-lock.json'))) await run('npm', ['install', '--no-save', '--prefer-offline', '--no-audit', '--no-fund'], { cwd: directory })
  })
}
