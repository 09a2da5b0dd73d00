import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { attempt, root } from '../support/run'
import { catalogOf } from '../unit/cli/logbook'
import { scratch } from '../unit/cli/scratch'

const emits = (name: string, file = 'shared/catalog') => `import { it } from 'vitest'\nimport catalog from './${file}'\nit('emits', () => catalog.emit('${name}', {}))`

function project(options: object, test: object = {}, files: Record<string, string> = {}) {
  const resolve = { alias: { 'nuxt-logbook/core': join(root, 'src/runtime/core/index.ts') } }
  const cwd = scratch({
    'package.json': '{ "type": "module" }',
    'vitest.config.ts': `import { logbookCoverage } from ${JSON.stringify(join(root, 'src/runtime/testing/index.ts'))}
      export default { cacheDir: '.cache', plugins: [logbookCoverage(${JSON.stringify(options)})], resolve: ${JSON.stringify(resolve)}, test: ${JSON.stringify(test).replaceAll('"RESOLVE"', JSON.stringify(resolve))} }`,
    'shared/catalog.ts': catalogOf('{ a: z.object({}), b: z.object({}), c: z.object({}) }'),
    'other.ts': catalogOf('{ c: z.object({}) }'),
    'a.test.ts': emits('a'),
    'b.test.ts': emits('b'),
    ...files,
  })
  async function vitest(...args: string[]) {
    const { code, stdout, stderr } = await attempt(process.execPath, [join(root, 'node_modules/vitest/vitest.mjs'), 'run', ...args], { cwd, env: { NO_COLOR: '1', VITE_CONFIG_NATIVE_IGNORE_WARNING: 'true' } })
    return { code, output: stdout + stderr }
  }
  return { cwd, vitest }
}

it('gathers every worker into one table, ignores another catalog, and fails only a full run', { timeout: 180_000 }, async () => {
  const { cwd, vitest } = project({ min: 100, markdown: 'coverage.md' }, {}, { 'c.test.ts': emits('c', 'other') })
  const full = await vitest('--reporter=dot')
  expect(full).toMatchObject({ code: 1, output: expect.stringMatching(/3 passed[\s\S]*a +1\nb +1\nc +missed[\s\S]*below the minimum of 100%/) })
  expect(readFileSync(join(cwd, 'coverage.md'), 'utf8')).toContain('2 of 3 events fired')
  expect(await vitest('a.test.ts')).toMatchObject({ code: 0, output: expect.stringContaining('minimum of 100% does not apply') })
})

it('gates a run of the projects named, from a root that only lists them, and keeps the hits', { timeout: 180_000 }, async () => {
  const projects = ['a', 'b', 'heavy'].map(name => ({ resolve: 'RESOLVE', test: { name, include: [`${name}.test.ts`], pool: name === 'a' ? 'threads' : 'forks' } }))
  const { cwd, vitest } = project({ min: 100, allowMissing: ['c'], projects: ['a', 'b'], hitsFile: 'out/hits.jsonl' }, { projects })
  const { code, output } = await vitest('--project=!heavy')
  expect([code, output.match(/Coverage: .*|does not apply/g)]).toEqual([0, ['Coverage: 2/3 (66%)']])
  expect(readFileSync(join(cwd, 'out/hits.jsonl'), 'utf8').trim().split('\n')).toHaveLength(2)
})

it('fails a full run in which nothing fired', { timeout: 180_000 }, async () => {
  const { vitest } = project({}, { include: ['idle.test.ts'] }, { 'idle.test.ts': `import { it } from 'vitest'\nit('idles', () => {})` })
  expect(await vitest()).toMatchObject({ code: 1, output: expect.stringContaining('No catalog event fired') })
})
