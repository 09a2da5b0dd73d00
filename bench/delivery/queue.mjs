// Queues 1,000,000 records while the sink is down, then delivers them.
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate as yieldTurn, setTimeout as sleep } from 'node:timers/promises'
import { createDrainPipeline, createHttpDrain, folder, record, sqliteQueue, startSink } from './setup.mjs'

const TOTAL = 1_000_000
const STEP = TOTAL / 5
if (!globalThis.gc) throw new Error('Run it with node --expose-gc, so that memory can be read without garbage.')

const path = join(folder, 'queue.sqlite')
const sink = await startSink({ isDown: true })
const drain = createDrainPipeline({ queue: sqliteQueue({ name: 'bench', path }) })(createHttpDrain({ endpoint: sink.endpoint }))
const rows = []
const megabytes = bytes => Math.round(bytes / 1e6)
let phaseStart = performance.now()

function measure(phase) {
  globalThis.gc()
  const { heapUsed, rss } = process.memoryUsage()
  rows.push({ phase, 'pending': drain.pending, 'heap MB': megabytes(heapUsed), 'RSS MB': megabytes(rss), 'file MB': megabytes(statSync(path).size), 'seconds': Math.round((performance.now() - phaseStart) / 100) / 10 })
}

await drain.flush()
measure('start')
for (let n = 1; n <= TOTAL; n++) {
  drain(record(n))
  if (n % 1000 === 0) await yieldTurn()
  if (n % STEP === 0) measure('outage')
}

await sink.ask({ isDown: false })
phaseStart = performance.now()
const flushed = drain.flush()
for (let left = TOTAL - STEP; left >= 0; left -= STEP) {
  while (drain.pending > left) await sleep(50)
  measure('recovery')
}
await flushed

const counts = await sink.ask()
sink.stop()
console.table(rows)
console.log({ ...counts, dropped: drain.stats().dropped })
if (counts.distinct !== TOTAL) throw new Error('Records were lost.')
