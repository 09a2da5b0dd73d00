import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { run } from './run'

/** Installs the heavy packages of one folder of `test/compat/` from its own lockfile, unless they are there. */
export async function installPackages(directory: string) {
  if (!existsSync(join(directory, 'node_modules/.package-lock.json'))) await run('npm', ['ci', '--prefer-offline', '--no-audit', '--no-fund'], { cwd: directory })
}
