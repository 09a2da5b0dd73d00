import { appendFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, it, onTestFinished } from 'vitest'
import { openSqliteStore } from '../../../src/runtime/store/sqlite/sqlite-store'
import { jsonLines, logbook, record, startLogbook } from './logbook'
import { scratch } from './scratch'

const minutesAgo = (minutes: number) => new Date(Date.now() - minutes * 60_000).toISOString()
const records = [
  record({ eventId: 'a', timestamp: minutesAgo(180), kind: 'request', method: 'GET', path: '/api/users/1', route: '/api/users/:id', status: 503, level: 'error', requestId: 'r1', user: { id: 'Ada' } }),
  record({ eventId: 'b', timestamp: minutesAgo(120), name: 'cart.added', payload: { sku: 'KB-1' }, source: 'client', path: '/', traceId: 't1' }),
  record({ eventId: 'c', timestamp: minutesAgo(1), kind: 'log', level: 'warn', message: 'one\n\u001B[2Jtwo', requestId: 'r1' }),
]
const idsIn = (output: string) => output.split('\n').filter(Boolean).map(line => JSON.parse(line).eventId).join('')
const line = (eventId: string) => jsonLines(record({ eventId, name: 'a' }))

async function storeIn(cwd: string) {
  const store = openSqliteStore({ path: join(cwd, '.data/logbook/store.sqlite') })
  onTestFinished(() => store.close())
  await store.write(records)
  return store
}

it('prints what is piped in as the development tree', async () => {
  const { stdout } = await logbook(scratch(), 'tail', jsonLines(...records))
  expect(stdout.replace(/^[\d:.]{12} /gm, '')).toMatchInlineSnapshot(`
    "ERROR [shop] GET /api/users/1 503
      ├─ route: /api/users/:id
      ├─ requestId: r1
      └─ user: id=Ada
    INFO  [shop browser] event cart.added
      ├─ payload: sku=KB-1
      └─ path: /
    WARN  [shop] one\\n\\u001b[2Jtwo
      └─ requestId: r1
    "
  `)
})

it.each([
  ['', 'abc'], ['--level warn', 'ac'], ['--kind event,log', 'bc'], ['--name cart.*', 'b'], ['--source client', 'b'], ['--source Browser', 'b'], ['--path /api/**', 'a'], ['--path /api/users/:id', 'a'], ['--status 404,5xx', 'a'],
  ['--request-id r1', 'ac'], ['--trace-id t1', 'b'], ['--since 1h', 'c'], [`--until ${minutesAgo(150)}`, 'a'], ['--grep ADA', 'a'], ['-n 2', 'bc'], ['-n 1 --status 5xx', 'a'], ['-n 0', ''],
])('selects the same with "%s" from a file and from the store', async (flags, ids) => {
  const cwd = scratch({ 'app.log': jsonLines(...records) })
  await storeIn(cwd)
  for (const input of ['app.log', '']) expect(idsIn((await logbook(cwd, `tail ${input} --json ${flags}`)).stdout)).toBe(ids)
})

it('takes -h after an option as its value', async () => {
  const { stdout } = await logbook(scratch(), 'tail --json --grep -h', jsonLines(...records, record({ eventId: 'd', kind: 'log', message: 'ran df -h' })))
  expect(idsIn(stdout)).toBe('d')
})

it.each([['--level loud', 'one of trace'], ['--since 01/02/2026', 'should be an age'], ['--since 2026-02-31', 'should be an age'], ['--status bad', 'like 404'], ['-n many', 'whole number'], ['tally.json', 'counts and no records'], ['', 'No input was given']])('refuses "%s"', async (args, message) => {
  expect(await logbook(scratch({ 'tally.json': '{"a":1}' }), `tail ${args}`)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) })
})

it('follows a folder through a half-written line, rotation and truncation', async () => {
  const cwd = scratch({ 'logs/0.log.gz': gzipSync(line('a') + line('b')), 'logs/app.log': line('c') + line('d').slice(0, 30) })
  const file = join(cwd, 'logs/app.log')
  const { output } = startLogbook(cwd, ['tail', 'logs', '-f', '-n', '2', '--json'])
  const shown = () => expect.poll(() => idsIn(output.stdout))
  await shown().toBe('bc')
  appendFileSync(file, line('d').slice(30))
  await shown().toBe('bcd')
  renameSync(file, `${file}.1`)
  writeFileSync(file, line('e') + line('f'))
  await shown().toBe('bcdef')
  writeFileSync(file, line('g'))
  await shown().toBe('bcdefg')
  expect(output.stderr).toBe('')
})

it('prints the last lines of a file that was rotated out of sight, before those of the new one', async () => {
  const cwd = scratch({ 'app.log': line('a') })
  const file = join(cwd, 'app.log')
  const { output } = startLogbook(cwd, ['tail', 'app.log', '-f', '--json'])
  const shown = () => expect.poll(() => idsIn(output.stdout))
  await shown().toBe('a')
  appendFileSync(file, line('b'))
  renameSync(file, `${file}.1`)
  writeFileSync(file, line('c'))
  await shown().toBe('abc')
  // A server writes on to the old file until it is told to open the new one.
  appendFileSync(`${file}.1`, line('d'))
  await shown().toBe('abcd')
})

it('reads a file from its start when it replaces a shorter one, whose inode it may be given', async () => {
  const cwd = scratch({ 'app.log': line('a') })
  const { output } = startLogbook(cwd, ['tail', 'app.log', '-f', '--json'])
  await expect.poll(() => idsIn(output.stdout)).toBe('a')
  rmSync(join(cwd, 'app.log'))
  writeFileSync(join(cwd, 'app.log'), line('b') + line('c'))
  await expect.poll(() => idsIn(output.stdout)).toBe('abc')
})

it('follows the store, late records included', async () => {
  const cwd = scratch()
  const store = await storeIn(cwd)
  const { output } = startLogbook(cwd, ['tail', '--follow', '--level', 'warn', '--json'])
  await expect.poll(() => idsIn(output.stdout)).toBe('ac')
  await store.write([record({ eventId: 'd', timestamp: minutesAgo(0), name: 'a' }), record({ eventId: 'e', timestamp: minutesAgo(600), name: 'a', level: 'error' })])
  await expect.poll(() => idsIn(output.stdout)).toBe('ace')
})
