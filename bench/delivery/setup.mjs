import { fork } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createJiti } from 'jiti'

const jiti = createJiti(import.meta.url)
export const { createDrainPipeline, createHttpDrain } = await jiti.import('../../src/runtime/drains/index.ts')
export const { sqliteQueue } = await jiti.import('../../src/runtime/node/index.ts')

export const folder = mkdtempSync(join(tmpdir(), 'logbook-bench-'))
process.on('exit', () => rmSync(folder, { recursive: true, force: true }))

/** A request's record of about 430 bytes. */
export function record(n) {
  const ids = { eventId: randomUUID(), requestId: randomUUID(), traceId: '9c1e5a7b3d2f4e60a8b1c2d3e4f50617', spanId: '00f067aa0ba902b7' }
  return { event: { timestamp: new Date().toISOString(), level: 'info', kind: 'request', source: 'server', service: 'shop', environment: 'production', ...ids, method: 'GET', path: '/api/products/KB-1', route: '/api/products/:sku', status: 200, durationMs: 1.25, outcome: 'ok', n } }
}

/** Starts the sink in a process of its own. `ask` changes its settings and gives its counts. */
export async function startSink(settings) {
  const child = fork(new URL('./sink.mjs', import.meta.url))
  const [port] = await once(child, 'message')
  async function ask(change = {}) {
    child.send(change)
    return (await once(child, 'message'))[0]
  }
  await ask(settings)
  return { endpoint: `http://127.0.0.1:${port}`, ask, stop: () => child.disconnect() }
}
