import { closeSync, copyFileSync, openSync, readdirSync, readFileSync, rmSync, statfsSync, statSync, writeFileSync, writeSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { createDrainPipeline, DeliveryError, routeDrain } from 'nuxt-logbook/drains'
import { sqliteQueue } from 'nuxt-logbook/node'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { persistAll } from '../../../src/runtime/core/delivery/outlets'
import { openSqlite } from '../../../src/runtime/node/sqlite/open'
import { root } from '../../support/run'
import { closeOutlets, isolate, records, scratchFolder, seeded } from './sink'

vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>()
  return { ...fs, statfsSync: vi.fn(fs.statfsSync) }
})

const warnings: string[] = []
let path: string
beforeEach(() => {
  vi.mocked(statfsSync).mockReset()
  path = join(scratchFolder(), 'queue.sqlite')
  return isolate(warnings)
})

const range = (count: number) => [...Array(count).keys()]
const down = (reason = 'unavailable') => () => Promise.reject(new DeliveryError('down', { reason } as any))

/** A durable pipeline whose drain runs `fault` and then takes the batch. */
function open(fault: (batch: any[]) => unknown = () => {}, options: any = {}, queue: object = {}) {
  const got: number[] = []
  const send = vi.fn(async (batch: any[]) => {
    await fault(batch)
    got.push(...batch.map(({ event }) => event.n))
  })
  const drain = createDrainPipeline({ queue: sqliteQueue({ name: 'test', path, ...queue }), batch: { intervalMs: 10 }, retry: { initialDelayMs: 1, maxDelayMs: 10 }, ...options })(send)
  return { drain, send, got: () => got.toSorted((a, b) => a - b) }
}

function leaveBehind(count: number) {
  open(down()).drain(records(count))
  closeOutlets()
}

describe('outages', () => {
  it.each(['unavailable', 'failed', 'unauthorized', 'not_configured'])('waits out a quarter of an hour of "%s" with one probe at a time, past the bounds of memory', async (reason) => {
    vi.useFakeTimers()
    let fault: any = down(reason)
    const { drain, send, got } = open(() => fault?.(), { maxBufferSize: 200, retry: {} })
    drain(records(3000))
    await vi.advanceTimersByTimeAsync(900_000)
    expect(drain.stats()).toMatchObject({ pending: 3000, dropped: 0 })
    expect(send.mock.calls.length).toBeLessThan(100)
    fault = undefined
    await vi.advanceTimersByTimeAsync(31_000)
    expect(got()).toEqual(range(3000))
    expect([drain.pending, warnings]).toEqual([0, []])
  })

  it('ends a flush once the records are safe, and a later flush delivers them', async () => {
    let fault: any = down()
    const { drain, got } = open(() => fault?.(), { retry: { initialDelayMs: 600_000, maxDelayMs: 600_000 } })
    drain(records(250))
    await drain.flush()
    expect(drain.pending).toBe(250)
    fault = undefined
    await drain.flush()
    expect(got()).toEqual(range(250))
  })

  it('sends what an earlier process left without being asked, in the batch size of today', async () => {
    leaveBehind(250)
    const { send, got } = open(undefined, { batch: { size: 30, intervalMs: 600_000 } })
    await expect.poll(got).toEqual(range(250))
    expect(Math.max(...send.mock.calls.map(([batch]) => batch.length))).toBe(30)
  })

  it('gathers single records into one batch, which leaves at its interval', async () => {
    vi.useFakeTimers()
    const { drain, send } = open(undefined, { batch: { intervalMs: 5000 } })
    for (const context of records(20)) {
      drain(context)
      await vi.advanceTimersByTimeAsync(100)
    }
    expect(send).not.toHaveBeenCalled()
    await vi.advanceTimersByTimeAsync(3100)
    expect(send.mock.calls.map(([batch]) => batch.length)).toEqual([20])
  })

  it.each([0.3, 0.9])('gives up nothing to a drain that fails %d of the time', async (rate) => {
    vi.useFakeTimers()
    const random = seeded(1)
    const { drain, got } = open(() => random() < rate && down('failed')(), { batch: { size: 2 } })
    for (const context of records(200)) {
      drain(context)
      await vi.advanceTimersByTimeAsync(10)
    }
    await vi.advanceTimersByTimeAsync(60_000)
    expect(got()).toEqual(range(200))
  })
})

describe('poison', () => {
  it('drops a batch that is rejected, and goes on', async () => {
    const { drain, got } = open(batch => batch[0].event.n === 0 && down('rejected')())
    drain(records(300))
    await drain.flush()
    expect(got()).toEqual(range(300).slice(100))
    expect(drain.stats()).toMatchObject({ pending: 0, droppedBy: { rejected: 100 } })
  })

  it('narrows a batch that always throws down to its bad record, which holds up nothing and is dropped in the end', async () => {
    vi.useFakeTimers()
    const onDropped = vi.fn()
    const { drain, got } = open(batch => batch.some(({ event }) => event.n === 41) && Promise.reject(new Error('bad')), { onDropped, retry: {} })
    drain(records(100))
    await vi.advanceTimersByTimeAsync(120_000)
    expect(got()).toEqual(range(100).filter(n => n !== 41))
    for (let n = 100; n < 200; n++) {
      drain(records(1, { n }))
      await vi.advanceTimersByTimeAsync(100)
      expect(got().at(-1)).toBe(n)
      await vi.advanceTimersByTimeAsync(10_000)
    }
    expect(onDropped.mock.calls).toMatchObject([[[{ event: { n: 41 } }], { reason: 'poison' }]])
    expect(drain.pending).toBe(0)
  })
})

describe('the file', () => {
  const setAside = (label: string) => readdirSync(dirname(path)).filter(name => new RegExp(`${label}-\\d+-\\d+$`).test(name)).map(name => join(dirname(path), name))

  it('stays under its cap by dropping the oldest records, and counts them', async () => {
    let fault: any = down()
    const { drain, got } = open(() => fault?.(), { concurrency: 1 }, { maxBytes: 100_000 })
    drain(records(5000))
    await drain.flush()
    expect(drain.pending).toBeLessThan(600)
    fault = undefined
    await drain.flush()
    expect(got().slice(-300)).toEqual(range(5000).slice(-300))
    expect(drain.stats().droppedBy).toEqual({ queue_full: 5000 - got().length })
    expect(warnings).toEqual([expect.stringContaining('cap of 100000 bytes')])
  })

  it('gives its space back', async () => {
    vi.useFakeTimers()
    leaveBehind(30_000)
    open()
    await vi.advanceTimersByTimeAsync(5000)
    expect(openSqlite(path).prepare('PRAGMA page_count').get()!.page_count).toBeLessThan(300)
  })

  it('of format 1 is read', async () => {
    copyFileSync(join(root, 'test/fixtures/drains/queue-format-1.sqlite'), path)
    const { drain, got } = open()
    await drain.flush()
    expect([got(), warnings]).toEqual([range(3), []])
  })

  it.each([
    ['damaged', 'is no database', () => writeFileSync(path, 'not a database '.repeat(100))],
    ['damaged', 'has broken pages', () => {
      copyFileSync(join(root, 'test/fixtures/drains/queue-format-1.sqlite'), path)
      const file = openSync(path, 'r+')
      writeSync(file, Buffer.alloc(statSync(path).size - 8192, 0xAB), 0, undefined, 8192)
      closeSync(file)
    }],
    ['newer', 'has a later format', () => openSqlite(path).exec(`CREATE TABLE later (a); PRAGMA application_id = ${0x4C474251}; PRAGMA user_version = 2`)],
  ])('is set aside whole as %s if it %s', async (label, _problem, spoil) => {
    spoil()
    const before = readFileSync(path)
    const { drain, got } = open()
    drain(records(5))
    expect(await persistAll(3000)).toBe(true)
    await drain.flush()
    expect(got()).toEqual(range(5))
    expect(setAside(label).map(file => readFileSync(file).equals(before))).toEqual([true])
    expect(warnings).toEqual([expect.stringContaining('It is kept as')])
  })

  it('is left alone if it is some other database', async () => {
    openSqlite(path).exec('CREATE TABLE users (id)')
    const before = readFileSync(path)
    const { drain, got } = open()
    drain(records(2))
    await drain.flush()
    expect([got(), readFileSync(path).equals(before), warnings]).toEqual([[0, 1], true, [expect.stringContaining('a `path` of its own')]])
  })

  it('loses only the lines that cannot be read', async () => {
    leaveBehind(3)
    openSqlite(path).exec(`UPDATE bodies SET lines = 'x' || lines`)
    const { drain, got } = open()
    await drain.flush()
    expect([got(), drain.stats().droppedBy]).toEqual([[1, 2], { damaged: 1 }])
  })

  it('that cannot be written means one warning, delivery from memory and no promise of safety, until it can', async () => {
    const blocker = dirname(path = join(dirname(path), 'blocked/queue.sqlite'))
    writeFileSync(blocker, '')
    const { drain, got } = open()
    drain(records(250))
    expect(await persistAll(3000)).toBe(false)
    await expect.poll(got).toEqual(range(250))
    expect(warnings).toEqual([expect.stringContaining('sent from memory')])
    rmSync(blocker)
    await expect.poll(() => persistAll(3000)).toBe(true)
  })

  it('stops growing on a disk that is nearly full, and can still be emptied', async () => {
    leaveBehind(300)
    vi.mocked(statfsSync).mockReturnValue({ bsize: 4096, blocks: 1e6, bavail: 100 } as any)
    const { drain, got } = open()
    drain(records(1, { n: 300 }))
    expect(await persistAll(3000)).toBe(false)
    await drain.flush()
    expect([got(), drain.pending, warnings]).toEqual([range(301), 0, [expect.stringContaining('nearly full')]])
  })

  it('that is locked holds back the promise of safety, not the app', async () => {
    leaveBehind(0)
    const other = openSqlite(path)
    other.exec('BEGIN IMMEDIATE')
    const { drain, got } = open()
    drain(records(150))
    expect(await persistAll(100)).toBe(false)
    other.exec('COMMIT')
    await expect.poll(got).toEqual(range(150))
  })

  it('keeps queues of different names apart, and holds only what a route let through', async () => {
    const redacted = createDrainPipeline({ queue: sqliteQueue({ name: 'other', path }) })(routeDrain(down(), { redact: { keys: ['email'] } }))
    redacted(records(2, { email: 'CANARY' }))
    await redacted.flush()
    const { drain, got } = open()
    await drain.flush()
    expect([got(), redacted.pending]).toEqual([[], 2])
    expect(JSON.stringify(openSqlite(path).prepare('SELECT lines FROM bodies').all())).toMatch(/^(?!.*CANARY).*REDACTED/)
  })
})

it('holds a lease for as long as its send runs', async () => {
  vi.useFakeTimers()
  const slow = open(() => new Promise(resolve => setTimeout(resolve, 20_000)), { timeoutMs: 60_000 })
  slow.drain(records(100))
  const other = open()
  await vi.advanceTimersByTimeAsync(21_000)
  expect([slow.got(), other.got()]).toEqual([range(100), []])
})

it('takes over the batch of a holder that stopped renewing its lease', async () => {
  vi.useFakeTimers()
  open(() => new Promise(() => {})).drain(records(100))
  vi.clearAllTimers()
  const other = open()
  await vi.advanceTimersByTimeAsync(6100)
  expect(other.got()).toEqual(range(100))
})

it('refuses a bad name, and a second drain', () => {
  expect(() => sqliteQueue({ name: '../up' })).toThrow(/sqliteQueue.name` must be a name/)
  expect(() => (sqliteQueue as any)()).toThrow(/sqliteQueue.name/)
  const pipeline = createDrainPipeline({ queue: sqliteQueue({ name: 'one', path }) })
  pipeline(() => {})
  expect(() => pipeline(() => {})).toThrow(/serves a drain already/)
})
