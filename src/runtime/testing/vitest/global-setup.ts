import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import type { TestProject, Vitest } from 'vitest/node'
import { messageOf } from '../../core/records/notices'
import { HITS_VARIABLE } from '../../node/log-files/test-taps'
import { extentOfRun } from './full-run'
import { type LogbookCoverageOptions, OPTIONS_KEY, ownFile } from './plugin'

/** The command runs in a process of its own, since it loads the app's config and `.env`. True if it passed. */
async function runCommand(args: string[], cwd: string): Promise<boolean> {
  const entry = ownFile('../../../cli.mjs', '../../../cli/main.ts')
  const loader = entry.endsWith('.ts') ? [join(dirname(createRequire(entry).resolve('jiti/package.json')), 'lib/jiti-cli.mjs')] : []
  const [code] = await once(spawn(process.execPath, [...loader, entry, ...args], { cwd, stdio: ['ignore', 'inherit', 'inherit'] }), 'close')
  return code === 0
}

async function report(vitest: Vitest, hitsFile: string, { min, allowMissing, root, catalog, markdown, projects }: LogbookCoverageOptions): Promise<boolean> {
  const extent = await extentOfRun(vitest, projects)
  if (extent === 'none' || (extent === 'some' && !existsSync(hitsFile))) return true
  if (!existsSync(hitsFile)) throw new Error('No catalog event fired in any test, server or browser. A server has to be started by the tests, and to inherit their environment.')
  const flags = Object.entries({ root, catalog, markdown, 'allow-missing': allowMissing?.join(',') || undefined, 'min': extent === 'all' ? min : undefined })
  const hasPassed = await runCommand(['coverage', hitsFile, '--quiet', ...flags.flatMap(([flag, value]) => value === undefined ? [] : `--${flag}=${value}`)], vitest.config.root)
  if (extent === 'some' && min !== undefined) vitest.logger.log(`Only some tests ran, so the minimum of ${min}% does not apply.`)
  return hasPassed
}

export default function gatherCoverage(project: TestProject): (() => Promise<void>) | undefined {
  const { vitest } = project
  const workerSetup = ownFile('worker-setup.js', 'worker-setup.ts')
  const inNode = vitest.projects.filter(({ config }) => !config.browser.enabled)
  // The root and its projects may each have the plugin.
  if (inNode.some(({ config }) => config.setupFiles.includes(workerSetup))) return undefined
  for (const { config } of inNode) config.setupFiles = [workerSetup, ...config.setupFiles]

  const options: LogbookCoverageOptions = JSON.parse((project.getProvidedContext() as Record<string, string>)[OPTIONS_KEY]!)
  const hitsFile = process.env[HITS_VARIABLE]!
  return async () => {
    const hasPassed = await report(vitest, hitsFile, options).catch(error => vitest.logger.error(`[logbook] ${messageOf(error)}`))
    if (!hasPassed) process.exitCode = 1
    if (!options.hitsFile) rmSync(hitsFile, { force: true })
  }
}
