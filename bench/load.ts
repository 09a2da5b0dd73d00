import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, createReadStream, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { freePort } from '../test/support/port'
import { run, sleep, userEnv } from '../test/support/run'

const MICROSECONDS_PER_TICK = 10_000
const LONGEST_LIFE_MS = 1_800_000

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!

export async function countLines(file: string) {
  let lines = 0
  for await (const chunk of createReadStream(file)) for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++
  return lines
}

/** Starts a built server on loopback with its stdout in a file. */
export async function startServer(node: string, args: string[], env: Record<string, string> = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'logbook-bench-'))
  const [port, logFile] = [await freePort(), join(directory, 'stdout.jsonl')]
  const stdout = openSync(logFile, 'a')
  const child = spawn(node, args, { cwd: directory, env: userEnv({ NODE_ENV: 'production', HOST: '127.0.0.1', PORT: String(port), ...env }), stdio: ['ignore', stdout, 'inherit'], timeout: LONGEST_LIFE_MS })
  closeSync(stdout)
  const kill = () => child.kill('SIGKILL')
  process.on('exit', kill)
  child.on('exit', () => process.off('exit', kill))
  const url = `http://127.0.0.1:${port}`
  for (let attempt = 0; attempt < 200 && !await fetch(`${url}/api/order`).catch(() => false); attempt++) await sleep(50)
  let served = 0

  /** User and system time of all of its threads. */
  function cpuMicroseconds() {
    const fields = readFileSync(`/proc/${child.pid}/stat`, 'utf8').split(') ')[1]!.split(' ')
    return (Number(fields[11]) + Number(fields[12])) * MICROSECONDS_PER_TICK
  }

  return {
    url, child, directory,
    served: () => served,
    /** Loads the server with wrk, and returns its CPU time for each request in microseconds. */
    async load(path: string, seconds: number) {
      const before = cpuMicroseconds()
      const report = await run('wrk', ['-t1', '-c32', `-d${seconds}s`, url + path])
      if (report.includes('Non-2xx')) throw new Error(`Some requests failed:\n${report}`)
      const requests = Number(/(\d+) requests in/.exec(report)![1])
      served += requests
      // What it still has to write belongs to this round.
      await sleep(100)
      return (cpuMicroseconds() - before) / requests
    },
    /** Stops it, and returns the number of lines that it printed. */
    async stop() {
      child.kill('SIGTERM')
      await once(child, 'exit')
      const lines = await countLines(logFile)
      rmSync(directory, { recursive: true })
      return lines
    },
  }
}

export type BenchServer = Awaited<ReturnType<typeof startServer>>

/** Interleaves short rounds, so that a change in the machine's mood hits all alike. Returns the costs of each server. */
async function interleave(servers: Record<string, BenchServer>, path: string, rounds: number) {
  const entries = Object.entries(servers).map(([name, server]) => ({ name, server, costs: [] as number[] }))
  for (const { server } of entries) await server.load(path, 2)
  for (let round = 0; round < rounds; round++) {
    for (const { server, costs } of round % 2 ? entries.toReversed() : entries) costs.push(await server.load(path, 1))
  }
  for (const [index, { name, server }] of entries.entries()) {
    const lines = await server.stop()
    if (index > 0 && lines < server.served()) throw new Error(`${name} wrote ${lines} lines for ${server.served()} requests`)
  }
  return entries
}

/** The first server is the baseline. All are started several times, since V8's collector can leave one process slower for life. */
export async function compare(title: string, start: () => Promise<Record<string, BenchServer>>, path: string, { starts = 1, rounds = 7 } = {}) {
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
