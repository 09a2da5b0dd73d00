import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { beforeAll, expect, it } from 'vitest'
import { packedTarball } from '../support/pack'
import { attempt, root, run } from '../support/run'
import { catalogOf, jsonLines, record, SHOP } from '../unit/cli/logbook'
import { scratch } from '../unit/cli/scratch'

let tarball: string
beforeAll(async () => void (tarball = await packedTarball()))

/** The package as it is published, unpacked beside an app. `logbook` runs in a real shell. */
async function install(files: Record<string, string>) {
  const cwd = scratch(files)
  await run('tar', ['-xzf', tarball], { cwd })
  const shell = (script: string, env?: Record<string, string>) => attempt('bash', ['-o', 'pipefail', '-c', `logbook() { package/dist/cli.mjs "$@"; }; ${script}`], { cwd, env: { NO_COLOR: '1', ...env } })
  return { cwd, shell }
}

it('keeps stdout for the result, ends despite a catalog\'s timer, and sets the exit code', async () => {
  const { shell } = await install({
    'nuxt.config.ts': 'export default defineNuxtConfig({})',
    'shared/catalog.ts': `console.log('loading'); setInterval(() => {}, 1000)\n${catalogOf('{ a: z.object({}), b: z.object({}) }')}`,
  })
  const { code, stdout } = await shell(`echo '{"a":2}' | logbook coverage --json --min 100`)
  expect([code, JSON.parse(stdout)]).toEqual([1, { total: 2, hit: [{ name: 'a', count: 2 }], missed: ['b'] }])
  // Standard input is open here, and silent.
  expect(await shell('logbook tail')).toMatchObject({ code: 2, stderr: expect.stringContaining('No input was given') })
})

it('reads a log several times the size of its heap, and stops quietly for head', async () => {
  const { cwd, shell } = await install(SHOP)
  const member = gzipSync(jsonLines(record({ name: 'cart.added', payload: { text: 'x'.repeat(2000) } })).repeat(1000))
  for (let index = 0; index < 150; index++) appendFileSync(join(cwd, 'big.gz'), member)
  const { stdout } = await shell('logbook coverage big.gz --json', { NODE_OPTIONS: '--max-old-space-size=96' })
  expect(JSON.parse(stdout).hit).toEqual([{ name: 'cart.added', count: 150_000 }])
  expect(await shell('logbook tail big.gz | head -1')).toMatchObject({ code: 0, stdout: expect.stringContaining('event cart.added'), stderr: '' })
})

it('has a testing entry point that loads with no other package, and whose plugin finds the command', async () => {
  const { cwd } = await install({
    'package.json': '{ "type": "module" }',
    'shared/catalog.ts': catalogOf('{ a: z.object({}) }').replace('nuxt-logbook/core', '../package/dist/runtime/core/index.js'),
    'vitest.config.js': `import { logbookCoverage } from './package/dist/runtime/testing/index.js'\nexport default { cacheDir: '.cache', plugins: [logbookCoverage({ min: 100 })] }`,
    'a.test.js': `import { it } from 'vitest'\nimport catalog from './shared/catalog'\nit('emits', () => catalog.emit('a', {}))`,
  })
  expect(await run(process.execPath, [join(root, 'node_modules/vitest/vitest.mjs'), 'run'], { cwd })).toContain('Coverage: 1/1 (100%)')
  await run('rm', ['node_modules'], { cwd })
  expect(await run(process.execPath, ['-e', `import('nuxt-logbook/testing').then(entry => console.log(Object.keys(entry).join()))`], { cwd: join(cwd, 'package') })).toBe('createTestHarness,logbookCoverage,watchRecords\n')
})
