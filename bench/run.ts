import { availableParallelism, cpus } from 'node:os'
import { attempt } from '../test/support/run'
import { calls } from './calls'
import { catalogSize } from './catalog-size'
import { command } from './command'
import { delivery } from './delivery'
import { drains, ingest, memory, page, peers } from './requests'
import { install, nuxt3, nuxt4 } from './stacks'
import { store } from './store/queries'

const PARTS: Record<string, () => Promise<void>> = { peers, page, drains, calls, ingest, memory, catalog: catalogSize, delivery, store, command }

const asked = process.argv.slice(2)
const unknown = asked.find(name => !Object.hasOwn(PARTS, name))
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from ${Object.keys(PARTS).join(', ')}.`)
if ((await attempt('which', ['wrk'])).code) throw new Error('The benchmarks need Linux and wrk. On Debian: apt-get install wrk')

console.log(`${cpus()[0]!.model}, ${availableParallelism()} cores`)
for (const stack of [nuxt3, nuxt4]) await install(stack)
for (const name of asked.length ? asked : Object.keys(PARTS)) await PARTS[name]!()
