import { copyFileSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { loadPrebuilt } from '../../../src/build/inspector/prebuilt'
import { DAY_MS } from '../../../src/runtime/core/values/units'
import { openSqlite } from '../../../src/runtime/node/sqlite/open'
import { migrate, MIGRATIONS, pragma } from '../../../src/runtime/store/sqlite/schema'
import { openSqliteStore } from '../../../src/runtime/store/sqlite/sqlite-store'
import { openThreadedStore } from '../../../src/runtime/store/sqlite/threaded-store'
import type { Store } from '../../../src/runtime/store/store'
import { root } from '../../support/run'
import { describeStore, recordAt, START } from '../../support/store-contract'
import { useStorePaths } from '../../support/store-path'

const newPath = useStorePaths()
const workerSource = Buffer.from((await loadPrebuilt())['sqlite-worker.cjs'], 'base64').toString()

function closedAfterwards<Opened extends Store>(store: Opened) {
  onTestFinished(() => store.close())
  return store
}

const open = (path = newPath(), retention = {}) => closedAfterwards(openSqliteStore({ path, retention }))
const openThreaded = async (path = newPath(), source = workerSource) => closedAfterwards(await openThreadedStore({ driver: 'sqlite', path, retention: {} }, source))
const marksIn = async (store: Store) => (await store.find({ limit: 1000 })).events.map(record => record.mark)

describeStore('SQLite', openThreaded)

it('keeps the records of one millisecond in the order of their writing', async () => {
  const store = open()
  await store.write([1, 2, 3].map(mark => recordAt(0, { mark })))
  expect(await marksIn(store)).toEqual([3, 2, 1])
})

it('can be followed from another connection, late records included', async () => {
  const path = newPath()
  const [writer, follower] = [open(path), open(path)]
  await writer.write([1, 2, 3].map(mark => recordAt(mark, { mark })))
  const first = await follower.arrivals({ limit: 2 })
  await writer.write([recordAt(-5, { mark: 4 }), recordAt(9, { mark: 5, level: 'debug' }), recordAt(8, { mark: 6 })])
  const second = await follower.arrivals({ after: first.last, limit: 1, level: ['info'] })
  const third = await follower.arrivals({ after: second.last, limit: 5, level: ['info'] })
  expect([first, second, third].map(({ events }) => events.map(record => record.mark))).toEqual([[2, 3], [4], [6]])
  expect(await follower.arrivals({ after: third.last, limit: 5 })).toEqual({ events: [], last: third.last })
})

describe('retention', () => {
  it('drops records by age, and hits much later', async () => {
    const store = open(newPath(), { days: 2 })
    await store.write([recordAt(-3 * DAY_MS, { mark: 'old' }), recordAt(-DAY_MS, { mark: 'recent' })])
    await store.saveHits('one', [{ name: 'monthly', client: 1, server: 0, lastSeenAt: START - 40 * DAY_MS }, { name: 'gone', client: 1, server: 0, lastSeenAt: START - 91 * DAY_MS }])
    await store.prune()
    expect(await marksIn(store)).toEqual(['recent'])
    expect(await store.readHits()).toMatchObject([{ name: 'monthly' }])
  })

  it('drops the oldest records by size, and gives the space back when the limit falls', async () => {
    const path = newPath()
    const large = openSqliteStore({ path, retention: { megabytes: 8 } })
    for (let batch = 0; batch < 12; batch++) await large.write(Array.from({ length: 100 }, (_, index) => recordAt(batch * 100 + index, { mark: batch * 100 + index, text: 'x'.repeat(10_000) })))
    expect((await large.describe()).bytes).toBeLessThanOrEqual(8 * 2 ** 20)
    await large.close()

    const small = open(path, { megabytes: 1 })
    await small.prune()
    const marks = await marksIn(small)
    expect(marks.length).toBeGreaterThan(10)
    expect(marks).toEqual(marks.map((_, index) => 1199 - index))
    const database = openSqlite(path)
    database.prepare('PRAGMA wal_checkpoint(TRUNCATE)').all()
    database.close()
    expect(statSync(path).size).toBeLessThanOrEqual(2 ** 20)
  })
})

describe('formats', () => {
  function copyOfFormat1() {
    const path = newPath()
    copyFileSync(join(root, 'test/fixtures/stores/format-1.sqlite'), path)
    return path
  }

  it('opens a file of format 1, and writes to it', async () => {
    const store = open(copyOfFormat1())
    expect((await store.find({ traceId: 'trace-1', limit: 10 })).events).toMatchObject([{ kind: 'request', path: '/api/orders/1', user: { id: 'u1' } }, { kind: 'audit' }, { name: 'order.placed', payload: { orderId: 'o1' } }])
    expect((await store.find({ target: 'order:o1', q: 'PAID', limit: 10 })).events).toHaveLength(1)
    expect(await store.routes({})).toEqual([{ method: 'POST', route: '/api/orders/:id', count: 2, clientErrors: 0, errors: 0, p50: 12.5, p95: 12.5 }])
    expect(await store.readHits()).toEqual([{ name: 'order.placed', client: 2, server: 3, lastSeenAt: Date.parse('2026-01-01T00:00:00Z') }])
    await store.write([recordAt(0, { mark: 'new' })])
    expect(await marksIn(store)).toContain('new')
  })

  it('migrates wholly or not at all, and refuses a later format', () => {
    const path = copyOfFormat1()
    const database = openSqlite(path)
    onTestFinished(() => database.close())
    const later = [...MIGRATIONS, 'ALTER TABLE records ADD COLUMN region TEXT']
    expect(() => migrate(database, [...later, 'NOT SQL'])).toThrow('syntax error')
    expect(pragma(database, 'user_version')).toBe(1)
    migrate(database, later)
    expect(database.prepare('SELECT region FROM records').all()).toHaveLength(3)
    expect(() => openSqliteStore({ path })).toThrow(`It has format ${later.length}, and this version reads up to ${MIGRATIONS.length}. Upgrade nuxt-logbook`)
  })

  it('leaves another program\'s database as it is', () => {
    const path = newPath()
    const database = openSqlite(path)
    database.exec('CREATE TABLE records (id INTEGER)')
    database.close()
    const before = readFileSync(path)
    expect(() => openSqliteStore({ path })).toThrow('another program\'s database')
    expect(readFileSync(path).equals(before)).toBe(true)
  })
})

describe('on its threads', () => {
  it('names a damaged file, and recovers once it is gone', async () => {
    const path = newPath()
    writeFileSync(path, 'not a database '.repeat(100))
    const store = await openThreaded(path)
    await expect(store.write([recordAt(0)])).rejects.toThrow(/\.sqlite cannot be opened.*Move the file away/)
    rmSync(path)
    await store.write([recordAt(0, { mark: 'a' })])
    expect(await marksIn(store)).toEqual(['a'])
  })

  it('waits for a lock without holding up its caller or its queries', async () => {
    const path = newPath()
    const store = await openThreaded(path)
    await marksIn(store)
    const other = openSqlite(path)
    other.exec('BEGIN IMMEDIATE')
    const writing = store.write([recordAt(0, { mark: 'a' })])
    expect(await marksIn(store)).toEqual([])
    other.exec('COMMIT')
    other.close()
    await writing
    expect(await marksIn(store)).toEqual(['a'])
  })

  it('fails the call during which a thread dies, and starts another', async () => {
    const store = await openThreaded(newPath(), `require('node:worker_threads').parentPort.on('message', call => call.parameters.includes('fatal') && process.exit());${workerSource}`)
    await expect(store.write([recordAt(0, { level: 'fatal' })])).rejects.toThrow('Its thread ended')
    await store.write([recordAt(0, { mark: 'a' })])
    expect(await marksIn(store)).toEqual(['a'])
  })

  it('falls back on memory where there is no SQLite, and says what to install', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    onTestFinished(() => warn.mockRestore())
    const store = await openThreaded(newPath(), `process.getBuiltinModule = undefined;${workerSource}`)
    await store.write([recordAt(0, { mark: 'a' })])
    expect(await marksIn(store)).toEqual(['a'])
    expect(await store.describe()).toMatchObject({ driver: 'memory', notice: expect.stringContaining('npm install libsql') })
    expect(warn.mock.calls).toEqual([[expect.stringContaining('npm install libsql')]])
  })
})
