import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('../..', import.meta.url))

/** The environment of a user's terminal: with Vitest's variables, Nuxt would build for tests. */
export function userEnv(more: Record<string, string> = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(?:VITEST|TEST$|NODE_ENV$|MODE$|DEV$|PROD$|SSR$|BASE_URL$|NO_COLOR$|FORCE_COLOR$|npm_(?:package|lifecycle|config_local_prefix))/.test(name))
  return { ...Object.fromEntries(inherited), NUXT_TELEMETRY_DISABLED: '1', ...more }
}

interface RunOptions {
  cwd?: string
  env?: Record<string, string>
}

export function attempt(command: string, args: string[], { cwd = root, env }: RunOptions = {}) {
  return new Promise<{ code: number, stdout: string, stderr: string }>((resolve) => {
    execFile(command, args, { cwd, env: userEnv(env), maxBuffer: 2 ** 28, timeout: 580_000 }, (error, stdout, stderr) => resolve({ code: error ? Number(error.code) || 1 : 0, stdout, stderr }))
  })
}

export async function run(command: string, args: string[], options?: RunOptions) {
  const { code, stdout, stderr } = await attempt(command, args, options)
  if (code) throw new Error(`${command} ${args.join(' ')} ended with ${code}:\n${stdout.slice(-4000)}\n${stderr.replace(/^ +.\/.*,\n/gm, '').slice(-4000)}`)
  return stdout
}

export const sleep = (milliseconds: number) => new Promise(resolve => setTimeout(resolve, milliseconds))
