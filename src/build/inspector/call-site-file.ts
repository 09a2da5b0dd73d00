import { mkdir, rename, writeFile } from 'node:fs/promises'
import type { Nitro } from 'nitropack/types'
import { dirname, join } from 'pathe'
import { messageOf } from '../../runtime/core/records/notices'
import { type CallSiteSearch, findCallSites } from '../call-sites'

const QUIET_MS = 1000

/**
 * The development server runs apart from the build and has no parser, so call sites reach it through a file.
 * `refresh` rewrites that once the source has been still for a moment.
 */
export function createCallSiteFile(nitro: Nitro, search: CallSiteSearch): { path: string, refresh: () => void } {
  const path = join(nitro.options.buildDir, 'logbook/call-sites.json')
  let timer: ReturnType<typeof setTimeout> | undefined
  let isClosed = false

  async function write(): Promise<void> {
    const sites = [...findCallSites(search).named].map(([name, found]) => [name, found.map(({ file, line }) => ({ file, line }))])
    await mkdir(dirname(path), { recursive: true })
    await writeFile(`${path}.next`, JSON.stringify(sites))
    await rename(`${path}.next`, path)
  }

  function refresh(): void {
    // The change that restarts Nuxt reaches this instance after it has closed, and the file is its successor's by then.
    if (isClosed) return
    clearTimeout(timer)
    timer = setTimeout(() => write().catch(error => nitro.logger.warn(`[logbook] The inspector cannot show call sites: ${messageOf(error)}`)), QUIET_MS).unref()
  }

  nitro.hooks.hook('close', () => {
    isClosed = true
    clearTimeout(timer)
  })
  return { path, refresh }
}
