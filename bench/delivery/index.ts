import { join } from 'node:path'
import { root, run } from '../../test/support/run'

/** Each runs in a process of its own, whose CPU time and memory are the measure. */
export async function delivery() {
  console.log(`\n5,000 records a second to a sink 100 ms away\n${await run(process.execPath, [join(root, 'bench/delivery/throughput.mjs')])}`)
  console.log(`1,000,000 records through an outage\n${await run(process.execPath, ['--expose-gc', join(root, 'bench/delivery/queue.mjs')])}`)
}
