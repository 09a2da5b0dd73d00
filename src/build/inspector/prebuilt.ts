import { execFile } from 'node:child_process'
import { existsSync } from 'node:fs'
import { mkdtemp, readFile, rm } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { promisify } from 'node:util'
import { dirname, join } from 'pathe'
import { runtimeDirectory } from '../runtime-files'

const FILES = ['app.js', 'app.css', 'sqlite-worker.cjs'] as const

/** Each file in base64, since Nitro rewrites text such as `typeof window` even inside a string. */
export type Prebuilt = Record<typeof FILES[number], string>

let loading: Promise<Prebuilt> | undefined

async function readFolder(folder: string): Promise<Prebuilt> {
  return Object.fromEntries(await Promise.all(FILES.map(async name => [name, await readFile(join(folder, name), 'base64')])))
}

/** In a process of its own, because Vite builds by NODE_ENV and sets it. */
function runVite(config: string, folder: string): Promise<unknown> {
  const vite = join(dirname(createRequire(config).resolve('vite/package.json')), 'bin/vite.js')
  const env = { ...process.env, NODE_ENV: 'production', LOGBOOK_PREBUILT_DIR: folder }
  return promisify(execFile)(process.execPath, [vite, 'build', '--config', config], { env })
}

async function buildFromSource(config: string): Promise<Prebuilt> {
  const folder = await mkdtemp(join(tmpdir(), 'logbook-prebuilt-'))
  try {
    await runVite(config, folder)
    return await readFolder(join(folder, 'out'))
  }
  finally {
    await rm(folder, { recursive: true, force: true })
  }
}

/** The package holds these files. A checkout builds them, so that they are never stale. */
export function loadPrebuilt(): Promise<Prebuilt> {
  const config = join(runtimeDirectory, '../build/inspector/vite.config.ts')
  return loading ??= existsSync(config) ? buildFromSource(config) : readFolder(join(runtimeDirectory, '../prebuilt'))
}
