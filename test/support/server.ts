import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { afterAll, vi } from 'vitest'
import { buildApp } from './build'
import { freePort } from './port'
import { userEnv } from './run'

const LONGEST_LIFE_MS = 600_000

type Filter = Record<string, unknown> | ((record: any) => unknown)

/** Starts a server on loopback and gathers the JSON records that it prints. */
export async function startProcess(command: string, args: string[], { cwd, env = {} }: { cwd?: string, env?: Record<string, string> } = {}) {
  const port = env.PORT ?? String(await freePort())
  const child = spawn(command, args, { cwd, env: userEnv({ HOST: '127.0.0.1', PORT: port, ...env }), stdio: ['ignore', 'pipe', 'pipe'], timeout: LONGEST_LIFE_MS })
  const exited = once(child, 'close')
  const kill = () => child.kill('SIGKILL')
  process.on('exit', kill)
  void exited.then(() => process.off('exit', kill))
  const records: any[] = []
  let output = ''
  child.stderr.on('data', chunk => output += chunk)
  createInterface(child.stdout).on('line', (line) => {
    output += `${line}\n`
    if (line.startsWith('{"') && line.endsWith('}')) records.push(JSON.parse(line))
  })
  const url = `http://127.0.0.1:${port}`
  await vi.waitFor(() => {
    if (!output.includes(`:${port}`)) throw new Error(`The server did not start:\n${output}`)
  }, { timeout: 120_000, interval: 20 })

  const find = (filter: Filter) => records.filter(typeof filter === 'function' ? filter : record => Object.entries(filter).every(([key, value]) => record[key] === value))
  return {
    url, child, exited, records, find,
    output: () => output,
    fetch: (path: string, init?: RequestInit) => fetch(url + path, { redirect: 'manual', ...init }),
    /** The matching records, once there are at least `count`. */
    waitFor: (filter: Filter, count = 1) => vi.waitFor(() => {
      const found = find(filter)
      if (found.length < count) throw new Error(`Found ${found.length} of ${count} records for ${typeof filter === 'function' ? filter : JSON.stringify(filter)}. The output ends:\n${output.slice(-3000)}`)
      return found
    }, { timeout: 20_000, interval: 20 }),
    async stop(signal: NodeJS.Signals = 'SIGKILL') {
      child.kill(signal)
      await exited
    },
  }
}

/** Nitro's development server may never answer a request that meets a restart, so a poll has to give up on one and ask again. */
export const devPollDeadline = () => AbortSignal.timeout(10_000)

export type Server = Awaited<ReturnType<typeof startProcess>>

/** Starts the built app of a folder in this repository. The caller stops it. */
export async function startApp(folder: string, env?: Record<string, string>) {
  return startProcess(process.execPath, [join(await buildApp(folder), 'server/index.mjs')], { env })
}

/** For the top of a test file: an app that runs until the file's tests are done. */
export async function useApp(folder: string, env?: Record<string, string>) {
  const server = await startApp(folder, env)
  afterAll(() => server.stop())
  return server
}
