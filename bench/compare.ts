import { type BenchServer, median } from './load'

/** Long enough for V8 to optimise the code and grow its heap. */
const WARM_UP_MS = 4000
const ROUND_MS = 400

/** Interleaves short rounds, so that a change in the machine's mood hits all alike. Returns the costs of each server. */
async function interleave(servers: Record<string, BenchServer>, path: string, rounds: number) {
  const entries = Object.entries(servers).map(([name, server]) => ({ name, server, costs: [] as number[] }))
  for (const { server } of entries) await server.load(path, WARM_UP_MS)
  for (let round = 0; round < rounds; round++) {
    for (const { server, costs } of round % 2 ? entries.toReversed() : entries) costs.push(await server.load(path, ROUND_MS))
  }
  for (const [index, { name, server }] of entries.entries()) {
    const lines = await server.stop()
    if (index > 0 && lines < server.served()) throw new Error(`${name} wrote ${lines} lines for ${server.served()} requests`)
  }
  return entries
}

/** The first server is the baseline. All are started several times, since V8's collector can leave one process slower for life. */
export async function compare(title: string, start: () => Promise<Record<string, BenchServer>>, path: string, { starts = 3, rounds = 8 } = {}) {
  const costs = new Map<string, number[]>()
  for (let count = 0; count < starts; count++) {
    for (const entry of await interleave(await start(), path, rounds)) costs.set(entry.name, [...costs.get(entry.name) ?? [], ...entry.costs])
  }
  const [baseline] = costs.values()
  console.log(`\n${title}`)
  for (const [name, own] of costs) {
    const ratios = own.map((cost, round) => cost / baseline![round]!).sort((a, b) => a - b)
    const quartiles = [ratios[ratios.length >> 2]!, ratios[ratios.length * 3 >> 2]!].map(ratio => ratio.toFixed(2)).join(' to ')
    console.log(`  ${name.padEnd(18)} ${median(ratios).toFixed(2)}x (quartiles ${quartiles})  ${median(own).toFixed(1)} µs`)
  }
}
