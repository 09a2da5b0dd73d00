import { cpSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { buildOnce } from './build'
import { root, run } from './run'

const folder = join(root, '.cache/pack')

/** The tarball that `npm publish` would send, built from the source as it is now. */
export async function packedTarball() {
  await buildOnce('pack', [], async () => {
    rmSync(folder, { recursive: true, force: true })
    mkdirSync(folder, { recursive: true })
    await run('npm', ['pack', '--pack-destination', folder])
  })
  return join(folder, readdirSync(folder)[0]!)
}

/** Commits the files of the working tree to a new repository in `directory`. */
export async function snapshotRepository(directory: string) {
  const files = (await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'])).split('\0')
  for (const file of files.filter(file => file && existsSync(join(root, file)))) cpSync(join(root, file), join(directory, file))
  for (const args of [['init'], ['add', '-A'], ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'snapshot']]) await run('git', args, { cwd: directory })
}
