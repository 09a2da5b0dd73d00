import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { snapshotRepository } from '../../support/pack'
import { run } from '../../support/run'

it('builds itself when it is installed from a git URL', { timeout: 580_000 }, async () => {
  const scratch = mkdtempSync(join(tmpdir(), 'logbook-'))
  onTestFinished(() => rmSync(scratch, { recursive: true, force: true }))
  const [repository, cwd] = [join(scratch, 'repository'), join(scratch, 'app')]
  await snapshotRepository(repository)
  mkdirSync(cwd)
  writeFileSync(join(cwd, 'package.json'), '{}')
  await run('npm', ['install', `git+file://${repository}`, '--prefer-offline', '--no-audit', '--no-fund'], { cwd })

  const script = `
    import module from 'nuxt-logbook'
    import { log } from 'nuxt-logbook/core'
    log.info('installed', (await module.getMeta()).name)`
  expect(JSON.parse(await run(process.execPath, ['--input-type=module', '-e', script], { cwd }))).toMatchObject({ tag: 'installed', message: 'nuxt-logbook' })
})
