import { afterAll, describe, expect, it, onTestFinished } from 'vitest'
import { createDrainPipeline } from 'nuxt-logbook/drains'
import { createClickHouseDrain } from '../../../src/runtime/drains/clickhouse'
import { openClickHouseStore } from '../../../src/runtime/store/clickhouse/clickhouse-store'
import { installPackages } from '../../support/compat'
import { startApp } from '../../support/server'
import { describeStore, recordAt } from '../../support/store-contract'
import { CREDENTIALS, startClickHouse } from './http-front'

await installPackages(import.meta.dirname)
const clickhouse = await startClickHouse()
afterAll(() => clickhouse.stop())

let tables = 0
const newTable = () => ({ url: clickhouse.url, ...CREDENTIALS, table: `records_${++tables}` })
const batchOf = (count: number) => Array.from({ length: count }, (_, index) => ({ event: recordAt(index) }))
const rowsIn = (table: string) => Number(clickhouse.query(`SELECT count() AS rows FROM ${table}`)[0].rows)

describeStore('ClickHouse', () => openClickHouseStore(newTable()))

it('keeps users\' text out of its statements', async () => {
  const store = openClickHouseStore(newTable())
  const filter = { name: 'CANARY', q: 'CANARY', traceId: 'CANARY', route: 'CANARY' }
  await store.write([recordAt(0, { ...filter, kind: 'event' })])
  await store.find({ ...filter, limit: 1, cursor: '1_CANARY' })
  await store.volume(filter, 1000)
  await store.readHits('CANARY')
  expect(clickhouse.statements.join()).not.toContain('CANARY')
})

describe('createClickHouseDrain', () => {
  async function deliver(options: object, batch = batchOf(3)) {
    const drain = createDrainPipeline({ retry: { initialDelayMs: 1 }, onDropped() {} })(createClickHouseDrain(options))
    drain(batch)
    await drain.flush()
    return drain.stats()
  }

  it('creates its table in the database named, with an order, partitions and a TTL, and the store reads it', async () => {
    clickhouse.query('CREATE DATABASE logs')
    const options = { ...newTable(), database: 'logs', retention: { days: 14 } }
    expect(await deliver(options)).toMatchObject({ delivered: 3 })
    expect(clickhouse.query(`SELECT engine_full FROM system.tables WHERE database = 'logs'`)).toEqual([{ engine_full: expect.stringMatching(/PARTITION BY toDate\(time\) ORDER BY \(time, event_id\) TTL .*toIntervalDay\(14\)/) }])
    expect((await openClickHouseStore(options).find({ limit: 10 })).events).toHaveLength(3)
  })

  it('stores a batch once when the answer is lost, before any merge', async () => {
    const options = newTable()
    await deliver(options, batchOf(1))
    clickhouse.query(`SYSTEM STOP MERGES default.${options.table}`)
    clickhouse.faults.push({ stored: true })
    expect(await deliver(options)).toMatchObject({ delivered: 3, lastError: { message: expect.stringContaining('could not be reached') } })
    expect(rowsIn(`default.${options.table}`)).toBe(4)
  })

  it.each([
    [{ status: 500, body: 'Code: 252. DB::Exception: Too many parts' }, { delivered: 3 }],
    [{ status: 200, body: '\r\n__exception__\r\ntag\r\nCode: 241. DB::Exception: Memory limit exceeded' }, { delivered: 3 }],
    [{ status: 500, body: 'Code: 164. DB::Exception: Cannot execute query in readonly mode' }, { droppedBy: { unauthorized: 3 } }],
    [{ status: 200, body: '<html>Welcome</html>' }, { droppedBy: { not_configured: 3 } }],
  ])('meets %j with %j', async (fault, stats) => {
    const options = newTable()
    clickhouse.faults.push(fault)
    expect(await deliver(options)).toMatchObject(stats)
    expect(rowsIn(`default.${options.table}`)).toBe('delivered' in stats ? 3 : 0)
  })

  it('makes its table again when that is dropped', async () => {
    const options = newTable()
    const drain = createClickHouseDrain(options)
    await drain.send(batchOf(1))
    clickhouse.query(`DROP TABLE default.${options.table} SYNC`)
    await drain.send(batchOf(2))
    expect(rowsIn(`default.${options.table}`)).toBe(2)
  })

  it('says what is wrong with its settings or its table', async () => {
    const failure = (options: object) => createClickHouseDrain({ ...newTable(), ...options }).send(batchOf(1))
    clickhouse.query('CREATE TABLE default.theirs (id UInt8) ENGINE = Memory')
    clickhouse.query(`CREATE TABLE default.later (id UInt8) ENGINE = Memory COMMENT 'nuxt-logbook format 2'`)
    await expect(failure({ url: undefined })).rejects.toThrow('NUXT_CLICKHOUSE_URL')
    await expect(failure({ password: 'wrong' })).rejects.toMatchObject({ reason: 'unauthorized' })
    await expect(failure({ database: 'absent' })).rejects.toThrow('Database absent does not exist')
    await expect(failure({ table: 'theirs' })).rejects.toThrow('Choose another `table`')
    await expect(failure({ table: 'later' })).rejects.toThrow('Upgrade nuxt-logbook')
    expect(() => createClickHouseDrain({ table: 'logs.records' })).toThrow('give the database as `database`')
  })
})

it('gives every instance of an app one merged view, which outlives them', async () => {
  const { url, username, password, table } = newTable()
  const env = { NUXT_LOGBOOK_STORE_URL: url, NUXT_LOGBOOK_STORE_USERNAME: username, NUXT_LOGBOOK_STORE_PASSWORD: password, NUXT_LOGBOOK_STORE_TABLE: table }
  const [first, second] = [await startApp('test/compat/clickhouse/app', env), await startApp('test/compat/clickhouse/app', env)]
  onTestFinished(() => Promise.all([first.stop(), second.stop()]))
  const read = async (path: string) => (await second.fetch(`/_logbook/api/${path}`, { headers: { authorization: 'Bearer secret' } })).json()

  for (const server of [first, first, second]) await server.fetch('/door')
  await first.stop('SIGTERM')
  expect(await read('coverage')).toEqual({ total: 2, hit: [{ name: 'door.opened', count: 3, client: 0, server: 3 }], missed: ['door.closed'] })
  await expect.poll(async () => (await read('routes')).routes).toMatchObject([{ route: '/door', count: 3 }])
  expect((await read('events?name=door.opened')).events).toHaveLength(3)
  expect((await read('volume?kind=request')).counts.reduce((sum: number, step: any) => sum + step.count, 0)).toBe(3)
  const health = await read('health')
  expect(health.store).toMatchObject({ driver: 'clickhouse', bytes: expect.any(Number) })
  expect(JSON.stringify(health) + second.output()).not.toContain(password)
})
