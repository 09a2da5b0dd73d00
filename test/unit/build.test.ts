import { mkdtempSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { loadNuxt } from '@nuxt/kit'
import { expect, it } from 'vitest'
import { stripLogCalls } from '../../src/build/strip'
import logbook from '../../src/module'
import { root } from '../support/run'

it.each([
  [{ sampling: { rate: {} } }, '`logbook.sampling.rate` is not an option. Did you mean `rates`?'],
  [{ exclude: ['api/health'] }, '`logbook.exclude[0]` must be a glob that starts with "/"'],
  [{ ingest: { origins: ['https://example.com/'] } }, 'an origin with no path'],
  [{ client: { batch: { size: 0 } } }, '`logbook.client.batch.size` must be a number from 1 to 1000, but is 0'],
  [{ redact: { keys: () => [] } }, 'put functions in hooks'],
  [{ catalog: 'events.ts' }, '`logbook.catalog` is "events.ts", but there is no file'],
])('fails the build on the options %j', async (options, message) => {
  const overrides = { modules: [[logbook, options]], buildDir: mkdtempSync(join(tmpdir(), 'logbook-')), telemetry: false } as any
  await expect(loadNuxt({ cwd: join(root, 'test/fixtures/size/bare'), overrides })).rejects.toThrow(message)
})

it.each([
  ['if (a) log.debug(b()); else log.info(1)', 'if (a) void 0; else log.info(1)'],
  ['import { log } from "#imports"; const db = log.child({}); const f = () => db.debug(1)', 'import { log } from "#imports"; const db = log.child({}); const f = () => void 0'],
  ['import log from "loglevel"; log.debug(1)', undefined],
  ['function f({ log }) { log.debug(1) }', undefined],
  ['a.log.debug(1); "log.debug(1)"', undefined],
])('strips only our own calls in %s', (code, stripped) => {
  expect(stripLogCalls(['debug']).transform(code, '/app/a.ts')?.code).toBe(stripped)
})
