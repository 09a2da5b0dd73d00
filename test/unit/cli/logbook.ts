import { PassThrough, Readable } from 'node:stream'
import { onTestFinished, vi } from 'vitest'
import { runLogbook } from '../../../src/cli/run'

/** The source of a catalog file, from the source of its two arguments. */
export function catalogOf(events: string, options = '{}') {
  return `import * as z from 'zod'\nimport { defineCatalog, tag } from 'nuxt-logbook/core'\nexport default defineCatalog(${events}, ${options})\n`
}

export const SHOP = { 'shared/catalog.ts': catalogOf(`{ 'cart.added': z.object({}), 'café.paid': z.object({}), 'order.placed': z.object({}) }`) }

let count = 0

export function record(fields: object): any {
  return { timestamp: '2026-03-01T10:00:00.000Z', level: 'info', kind: 'event', source: 'server', service: 'shop', environment: 'test', eventId: `id-${count++}`, ...fields }
}

export const jsonLines = (...values: unknown[]) => values.map(value => `${JSON.stringify(value)}\n`).join('')

/** Starts the command in this process. One that follows is stopped when the test ends. */
export function startLogbook(cwd: string, args: string[], input: string | Uint8Array = '') {
  vi.stubEnv('NO_COLOR', '1')
  const output = { stdout: '', stderr: '' }
  const [stdout, stderr] = (['stdout', 'stderr'] as const).map(name => new PassThrough().setEncoding('utf8').on('data', text => output[name] += text))
  const stopper = new AbortController()
  const exited = runLogbook(args, { cwd, stdin: Readable.from(input.length ? [Buffer.from(input)] : [], { objectMode: false }), stdout: stdout!, stderr: stderr!, signal: stopper.signal })
  if (args.includes('--follow') || args.includes('-f')) {
    onTestFinished(async () => {
      stopper.abort()
      await exited
    })
  }
  return { output, exited }
}

export async function logbook(cwd: string, args: string | string[], input?: string | Uint8Array) {
  const { output, exited } = startLogbook(cwd, typeof args === 'string' ? args.split(' ').filter(Boolean) : args, input)
  const code = await exited
  await new Promise(resolve => setImmediate(resolve))
  return { code, ...output, json: () => JSON.parse(output.stdout) }
}
