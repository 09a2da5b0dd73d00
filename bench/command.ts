import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { attempt } from '../test/support/run'
import { CATALOG } from './apps'
import { nuxt3, writeApp } from './stacks'

const USAGE_AT_EXIT = 'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))'

/** Writes a log of events, and returns how many it holds. */
function writeLog(path: string, megabytes: number) {
  const record = { timestamp: new Date().toISOString(), level: 'info', kind: 'event', source: 'server', service: 'shop', environment: 'production', name: 'cart.item_added', payload: { sku: 'KB-1', quantity: 2 } }
  const descriptor = openSync(path, 'w')
  let lines = 0
  for (let bytes = 0; bytes < megabytes * 1e6; lines += 1000) {
    const chunk = Array.from({ length: 1000 }, () => `${JSON.stringify({ ...record, eventId: crypto.randomUUID(), requestId: crypto.randomUUID() })}\n`).join('')
    writeFileSync(descriptor, chunk)
    bytes += chunk.length
  }
  closeSync(descriptor)
  return lines
}

export async function command() {
  const cwd = writeApp(nuxt3, 'command', { 'shared/catalog.ts': CATALOG })
  const installed = join(nuxt3.directory, 'node_modules/nuxt-logbook')
  const { bin } = await import(join(installed, 'package.json'))
  const folder = mkdtempSync(join(tmpdir(), 'logbook-bench-'))
  console.log(`\nlogbook coverage, Node ${process.versions.node}`)
  try {
    for (const megabytes of [100, 1000]) {
      const path = join(folder, 'events.jsonl')
      const lines = writeLog(path, megabytes)
      const { code, stdout, stderr } = await attempt(nuxt3.node, ['--import', USAGE_AT_EXIT, join(installed, bin.logbook), 'coverage', path, '--json'], { cwd })
      if (code || JSON.parse(stdout).hit[0].count !== lines) throw new Error(`It did not count ${lines} events:\n${stdout}${stderr}`)
      const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split('\n').at(-1)!)
      console.log(`  ${String(megabytes).padStart(4)} MB: ${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s of CPU time, at most ${Math.round(maxRSS / 1000)} MB resident`)
    }
  }
  finally {
    rmSync(folder, { recursive: true })
  }
}
