// Offers 5,000 records a second, or the rate given as an argument, to a sink 100 ms away.
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createDrainPipeline, createHttpDrain, folder, record, sqliteQueue, startSink } from './setup.mjs'

const SECONDS = 10
const rate = Number(process.argv[2] ?? 5000)
if (!(rate >= 1 && rate <= 100_000)) throw new Error('The rate must be from 1 to 100000.')

async function measure(options) {
  const sink = await startSink({ delayMs: 100 })
  const drain = createDrainPipeline(options)(createHttpDrain({ endpoint: sink.endpoint }))
  const [start, cpuAtStart] = [performance.now(), process.cpuUsage()]
  let offered = 0
  let mostPending = 0
  while (offered < rate * SECONDS) {
    const due = Math.min((performance.now() - start) / 1000, SECONDS) * rate
    while (offered < due) drain(record(offered++))
    mostPending = Math.max(mostPending, drain.pending)
    await sleep(5)
  }
  const end = performance.now()
  await drain.flush()
  const tailMs = Math.round(performance.now() - end)
  const { user, system } = process.cpuUsage(cpuAtStart)
  const { distinct } = await sink.ask()
  sink.stop()
  if (distinct !== offered) process.exitCode = 1
  return { offered, 'arrived': distinct, 'dropped': drain.stats().dropped, 'most pending': mostPending, 'ms to catch up': tailMs, 'CPU µs a record': Math.round((user + system) / offered) }
}

console.table({
  'in memory': await measure({}),
  'durable': await measure({ queue: sqliteQueue({ name: 'bench', path: join(folder, 'queue.sqlite') }) }),
})
