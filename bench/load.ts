import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, createReadStream, mkdtempSync, openSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { freePort } from '../test/support/port'
import { sleep, userEnv } from '../test/support/run'

const LONGEST_LIFE_MS = 1_800_000

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!

export async function countLines(file: string) {
  let lines = 0
  for await (const chunk of createReadStream(file)) for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++
  return lines
}

/** wrk counts in whole seconds, but reports when it is interrupted. */
async function wrk(url: string, milliseconds: number) {
  const child = spawn('wrk', ['-t1', '-c32', '-d60s', url], { stdio: ['ignore', 'pipe', 'inherit'], timeout: milliseconds, killSignal: 'SIGINT' })
  return (await child.stdout.toArray()).join('')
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
    const threads = `/proc/${child.pid}/task`
    return readdirSync(threads).reduce((sum, thread) => sum + Number.parseInt(readFileSync(`${threads}/${thread}/schedstat`, 'utf8')) / 1000, 0)
  }

  return {
    url, child, directory,
    served: () => served,
    /** Loads the server with wrk, and returns its CPU time for each request in microseconds. */
    async load(path: string, milliseconds: number) {
      const before = cpuMicroseconds()
      const report = await wrk(url + path, milliseconds)
      if (report.includes('Non-2xx')) throw new Error(`Some requests failed:\n${report}`)
      const requests = Number(/(\d+) requests in/.exec(report)![1])
      served += requests
      // What it still has to write belongs to this round.
      await sleep(50)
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
