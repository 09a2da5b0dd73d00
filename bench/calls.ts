import { spawnSync } from 'node:child_process'
import { closeSync, openSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { countLines, median } from './load'
import { nuxt3 } from './stacks'

const CALLS = 300_000
const WITH_SCHEMA = `import * as z from 'zod'; const schema = z.object({ sku: z.string(), quantity: z.number().int() });`
const WITH_CATALOG = `${WITH_SCHEMA} import { defineCatalog } from 'nuxt-logbook/core'; const catalog = defineCatalog({ added: schema });`
// What the module's plugin does at start-up.
const CONNECTED = `${WITH_CATALOG}
  import { useCatalog } from 'nuxt-logbook/server'
  import { connectCatalogs, mergeCatalogs } from './node_modules/nuxt-logbook/dist/runtime/core/catalog/connect.js'
  connectCatalogs(mergeCatalogs([{ file: 'catalog', catalog }])); const { emit } = useCatalog()`
const LOG = 'log.info({ userId: i, plan: \'pro\' }, \'Signed in\')'

const CASES = [
  { name: 'zod parse', setup: WITH_SCHEMA, call: 'schema.parse({ sku: \'KB-1\', quantity: i })', writes: false },
  { name: 'catalog.emit, no publisher', setup: WITH_CATALOG, call: 'catalog.emit(\'added\', { sku: \'KB-1\', quantity: i })', writes: false },
  { name: 'useCatalog().emit, to a file', setup: CONNECTED, call: 'emit(\'added\', { sku: \'KB-1\', quantity: i })', writes: true },
  { name: 'log.info, to a file', setup: 'import { log } from \'nuxt-logbook/core\'', call: LOG, writes: true },
  { name: 'pino, at its defaults', setup: 'import pino from \'pino\'; const log = pino()', call: LOG, writes: true },
  { name: 'pino, buffered', setup: 'import pino from \'pino\'; const log = pino(pino.destination({ sync: false, minLength: 4096 }))', call: LOG, writes: true },
]

async function measure({ setup, call, writes }: typeof CASES[number]) {
  const script = `${setup}
    const before = process.cpuUsage()
    process.on('exit', () => { const { user, system } = process.cpuUsage(before); console.error((user + system) / ${CALLS}) })
    for (let i = 0; i < ${CALLS}; i++) { ${call}; if (i % 100 === 0) await new Promise(setImmediate) }`
  const file = join(tmpdir(), `logbook-bench-${process.pid}.jsonl`)
  const stdout = openSync(file, 'w')
  const { stderr, status } = spawnSync(nuxt3.node, ['--input-type=module', '-e', script], { cwd: nuxt3.directory, stdio: ['ignore', stdout, 'pipe'], timeout: 120_000 })
  closeSync(stdout)
  const lines = await countLines(file)
  rmSync(file)
  if (status !== 0 || lines !== (writes ? CALLS : 0)) throw new Error(`${call} wrote ${lines} lines:\n${stderr}`)
  return Number(stderr)
}

export async function calls() {
  const costs = CASES.map((): number[] => [])
  for (let round = 0; round < 5; round++) for (const [index, each] of CASES.entries()) costs[index]!.push(await measure(each))
  console.log(`\nCPU for each call, Node ${process.versions.node}`)
  for (const [index, { name }] of CASES.entries()) console.log(`  ${name.padEnd(30)} ${median(costs[index]!).toFixed(2)} µs`)
}
