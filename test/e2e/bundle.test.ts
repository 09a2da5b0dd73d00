import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { buildApp } from '../support/build'

function scriptsIn(directory: string) {
  return readdirSync(directory, { recursive: true, encoding: 'utf8' }).filter(file => /\.m?js$/.test(file) && !file.includes('node_modules')).map(file => readFileSync(join(directory, file), 'utf8'))
}

const bare = scriptsIn(join(await buildApp('test/fixtures/size/bare'), 'public'))
const withModule = scriptsIn(join(await buildApp('test/fixtures/size/with'), 'public'))
const app = await buildApp('test/fixtures/app')

it('adds at most 4 kB of gzipped JavaScript, with a catalog of 500 events', () => {
  const size = (scripts: string[]) => scripts.reduce((sum, script) => sum + gzipSync(script).length, 0)
  console.log(`The module adds ${size(withModule) - size(bare)} bytes`)
  expect(size(withModule) - size(bare)).toBeLessThanOrEqual(4000)
})

it('ships no validator, schema, unload listener or feature that is off', () => {
  expect(withModule.join()).toContain('/api/_logbook/ingest')
  expect(withModule.join().match(/~standard|onlyInTheSchema|data-track|logbook\.(?:route_changed|web_vital)|coverageId|["'`](?:before)?unload["'`]/g)).toBeNull()
})

it('strips the calls of a level from both sides', () => {
  const code = scriptsIn(app).join()
  expect(code).toContain('arrived')
  expect(code.match(/STRIPPED_\w+/g)).toBeNull()
})
