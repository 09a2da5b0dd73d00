import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { openSqliteStore } from '../../../src/runtime/store/sqlite/sqlite-store'
import { catalogOf, jsonLines, logbook, record, SHOP } from './logbook'
import { scratch } from './scratch'

const log = jsonLines(record({ name: 'cart.added', source: 'client' }), record({ name: 'cart.added' }), record({ kind: 'task', name: 'order.placed' }), record({ name: 'logbook.app_ready' }))

it('merges logs, a publisher\'s file, tallies and an earlier report', async () => {
  const cwd = scratch({
    ...SHOP,
    'app.log': log,
    'more/sink.jsonl': jsonLines({ name: 'cart.added', payload: {}, timestamp: '2026-03-01T10:00:00.000Z' }),
    'more/tally.json': JSON.stringify({ 'cart.added': 10, 'cart.renamed': 1 }, undefined, 2),
    'report.json': JSON.stringify({ total: 3, hit: [{ name: 'café.paid', count: 5 }], missed: [] }),
  })
  const result = await logbook(cwd, 'coverage app.log more *.json app.log --json')
  expect(result.json()).toEqual({ total: 3, hit: [{ name: 'cart.added', count: 13 }, { name: 'café.paid', count: 5 }], missed: ['order.placed'] })
  expect(result).toMatchObject({ code: 0, stderr: 'logbook: Not in the catalog, and so not counted: cart.renamed\n' })
})

it('prints a table of what is piped in', async () => {
  expect((await logbook(scratch(SHOP), 'coverage --allow-missing order.placed', log)).stdout).toMatchInlineSnapshot(`
    "Event            Count   Browser    Server
    cart.added           2         1         1
    café.paid       missed
    order.placed   allowed

    Coverage: 1/3 (33%) — missed: café.paid
    "
  `)
})

it.each([
  ['--min 33', 0], ['--min 33.4%', 1], ['--min 100', 1], ['--min 50 --allow-missing order.placed', 0], ['--min 51 --allow-missing order.placed', 1], ['--min 100 --allow-missing order.placed,café.paid', 0],
])('with %s exits with %i', async (flags, code) => {
  expect(await logbook(scratch(SHOP), `coverage ${flags}`, log)).toMatchObject({ code, stderr: code ? expect.stringContaining('below the minimum') : '' })
})

it.each([
  ['no catalog', { 'a.log': log }, 'a.log', 'No catalog was found'],
  ['an empty catalog', { 'shared/catalog.ts': catalogOf('{}'), 'a.log': log }, 'a.log', 'declares no events'],
  ['a broken catalog', { 'shared/catalog.ts': 'import "not-installed"', 'a.log': log }, 'a.log', 'shared/catalog.ts could not be loaded: Cannot find module \'not-installed\''],
  ['a wrong --catalog', SHOP, '--catalog nope.ts', 'there is no file at'],
  ['no input', SHOP, '', 'No input was given'],
  ['a missing file', SHOP, 'a.log', 'a.log does not exist'],
  ['an empty file beside a good one', { ...SHOP, 'a.log': log, 'b.log': '' }, 'a.log b.log', 'b.log is empty'],
  ['a folder without logs', SHOP, 'shared', 'no log file'],
  ['a misspelt option', SHOP, '--mni 100', 'Did you mean "--min"?'],
  ['an option without its value', SHOP, '--min --json', '--min needs a value'],
  ['a minimum that is no percentage', SHOP, '--min 101', 'from 0 to 100'],
  ['a misspelt allowance', SHOP, '--allow-missing cart.addd', 'Did you mean "cart.added"?'],
])('fails on %s, and reports nothing', async (_case, files, args, message) => {
  const cwd = scratch(files)
  expect(await logbook(cwd, `coverage ${args}`)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) })
  expect(existsSync(join(cwd, '.data'))).toBe(false)
})

it('keeps names as text in Markdown and in the terminal', async () => {
  const cwd = scratch({ 'events.ts': catalogOf(JSON.stringify({ 'a|b <img> [c](http://d)\n\u001B[2J': 0 }).replace(':0', ':z.object({})')) })
  const { stdout } = await logbook(cwd, 'coverage --catalog events.ts --markdown out/report.md', '{}')
  expect(readFileSync(join(cwd, 'out/report.md'), 'utf8')).toContain(String.raw`| a\|b \<img\> \[c\](http\://d)\\n\\u001b\[2J | **missed** |`)
  expect(stdout).not.toContain('\u001B')
})

it('reads the app\'s store when there is no other input', async () => {
  const cwd = scratch(SHOP)
  const store = openSqliteStore({ path: join(cwd, '.data/logbook/store.sqlite') })
  expect((await logbook(cwd, 'coverage')).stderr).toContain('is empty')
  for (const process of ['a', 'b']) await store.saveHits(process, [{ name: 'order.placed', client: 1, server: 2, lastSeenAt: Date.now() }])
  await store.close()
  expect((await logbook(cwd, 'coverage --json')).json().hit).toEqual([{ name: 'order.placed', count: 6 }])
  expect((await logbook(cwd, 'coverage - --store .data/logbook/store.sqlite --json', log)).json().missed).toEqual(['café.paid'])
})

describe('--url', () => {
  async function serve() {
    const server = createServer(({ url, headers }, response) => {
      if (url === '/html/_logbook/api/coverage') return response.end('<!doctype html>')
      response.statusCode = url !== '/base/_logbook/api/coverage' ? 404 : headers.authorization === 'Bearer secret' ? 200 : 401
      response.end(JSON.stringify({ total: 2, hit: [{ name: 'order.placed', count: 2, client: 0, server: 2 }], missed: ['cart.added'] }))
    }).listen(0, '127.0.0.1')
    await once(server, 'listening')
    onTestFinished(() => void server.close().closeAllConnections())
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  }

  it('merges a running app with files, and takes its names where there is no catalog', async () => {
    const url = await serve()
    expect((await logbook(scratch(SHOP), `coverage - --url ${url}/base/ --token secret --json`, log)).json()).toMatchObject({ total: 3, missed: ['café.paid'] })
    expect((await logbook(scratch(), `coverage --url ${url}/base/_logbook --token secret --json`)).json()).toEqual({ total: 2, hit: [{ name: 'order.placed', count: 2 }], missed: ['cart.added'] })
  })

  it.each([['/base', 'Pass the inspector\'s token'], ['', '`inspector` option'], ['/html', 'did not answer with a coverage report']])('explains the reply at "%s"', async (path, message) => {
    expect(await logbook(scratch(SHOP), `coverage --url ${await serve()}${path}`)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) })
  })
})

it.each([['--help', 0, 'stdout', 'coverage|check|schema|diff|tail'], ['coverage -h', 0, 'stdout', '--allow-missing'], ['', 2, 'stderr', 'USAGE'], ['covrage', 2, 'stderr', 'Did you mean "coverage"?'], ['diff', 2, 'stderr', 'OLD'], ['check a', 2, 'stderr', 'Unexpected argument']] as const)(
  'answers "logbook %s" with %i', async (args, code, stream, text) => {
    expect(await logbook(scratch(), args)).toMatchObject({ code, [stream]: expect.stringContaining(text) })
  })
