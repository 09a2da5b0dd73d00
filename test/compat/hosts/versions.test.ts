import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { attempt } from '../../support/run'
import { expectMainJob, startServer, startSink } from './main-job'
import { installStack, tools } from './stack'

const oldest = await installStack('nuxt3-oldest')
const nuxt4 = await installStack('nuxt4', { node: tools.node24, usesPnpm: true })

it('the oldest Nuxt 3 that we claim, with zod 3', async () => {
  const sink = await startSink()
  const server = await startServer(process.execPath, await oldest.build({ config: { runtimeConfig: { sink: sink.url } } }))
  await expectMainJob(server.url, sink)
})

it('Nuxt 4 with its app/ layout, pnpm, Node 24 and node:sqlite, typed in every context', async () => {
  const sink = await startSink()
  const mistake = 'useCatalog().emit(\'order.placed\', { user: 1 })'
  const mistakes = { 'app/utils/wrong.ts': `export const a = () => ${mistake}`, 'server/utils/wrong.ts': `export const b = () => ${mistake}`, 'shared/utils/wrong.ts': `export const c = () => ${mistake}` }
  const references = ['app', 'server', 'shared'].map(context => ({ path: `./.nuxt/tsconfig.${context}.json` }))
  const output = await nuxt4.build({
    config: { buildDir: '.nuxt', runtimeConfig: { sink: sink.url }, logbook: { store: { driver: 'sqlite', path: 'store.db' }, inspector: { token: 'open-sesame' } } },
    files: { ...mistakes, 'tsconfig.json': JSON.stringify({ files: [], references }) },
  })
  const server = await startServer(tools.node24, output)
  await expectMainJob(server.url, sink)

  const stored = () => server.fetch('/_logbook/api/events?name=cart.item_added', { headers: { authorization: 'Bearer open-sesame' } }).then(response => response.json())
  await expect.poll(stored).toMatchObject({ events: [{ source: 'client' }] })
  expect([existsSync(join(output, 'store.db')), existsSync(join(output, 'server/node_modules/libsql'))]).toEqual([true, false])

  const { stdout } = await attempt(tools.node24, ['node_modules/vue-tsc/bin/vue-tsc.js', '-b', '--noEmit'], { cwd: nuxt4.directory })
  expect([...new Set(stdout.match(/^\S+: error TS\d+/gm))].sort(), stdout).toEqual(Object.keys(mistakes).map(file => `${file}(1,60): error TS2322`))
})
