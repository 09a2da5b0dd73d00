import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { root, run, sleep } from './run'

const cache = join(root, '.cache/builds')

function filesIn(directory: string): string[] {
  return readdirSync(directory, { withFileTypes: true })
    .filter(entry => !entry.name.startsWith('.') && entry.name !== 'node_modules' && entry.name !== 'dist')
    .flatMap(entry => entry.isDirectory() ? filesIn(join(directory, entry.name)) : [join(directory, entry.name)])
}

function isAlive(pid: number) {
  try {
    return process.kill(pid, 0)
  }
  catch {
    return false
  }
}

async function lock(path: string) {
  while (true) {
    try {
      return writeFileSync(path, String(process.pid), { flag: 'wx' })
    }
    catch {
      await sleep(200)
      const holder = await readFile(path, 'utf8').catch(() => '')
      if (holder && !isAlive(Number(holder))) rmSync(path, { force: true })
    }
  }
}

/** Runs `work` while no other test worker runs work of that name. */
export async function alone(name: string, work: () => Promise<void>) {
  const path = join(cache, `${name.replaceAll('/', '-')}.lock`)
  mkdirSync(cache, { recursive: true })
  await lock(path)
  await work().finally(() => rmSync(path))
}

/** Runs `make` once for all test files and workers, and again only when the source or `inputs` have changed. */
export async function buildOnce(name: string, inputs: string[], make: () => Promise<unknown>) {
  const hash = createHash('sha1').update(readFileSync(join(root, 'package.json')))
  for (const file of ['src', ...inputs].flatMap(input => filesIn(join(root, input)))) hash.update(file).update(readFileSync(file))
  const digest = hash.digest('hex')
  const stamp = join(cache, name.replaceAll('/', '-'))
  await alone(name, async () => {
    if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return
    rmSync(stamp, { force: true })
    await make()
    writeFileSync(stamp, digest)
  })
}

/** Builds the Nuxt or Nitro app in a folder of this repository for production, and returns its output folder. */
export async function buildApp(folder: string) {
  const cwd = join(root, folder)
  const tool = existsSync(join(cwd, 'nitro.config.ts')) ? 'nitropack' : 'nuxt'
  if (!existsSync(join(cwd, '.output'))) rmSync(join(cache, folder.replaceAll('/', '-')), { force: true })
  await buildOnce(folder, [folder], () => run(join(root, 'node_modules/.bin', tool), ['build'], { cwd }))
  return join(cwd, '.output')
}
