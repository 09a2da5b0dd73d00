import { initLogger, log } from 'nuxt-logbook/core'
import { createDrainPipeline, DeliveryError } from 'nuxt-logbook/drains'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { sleep } from '../../support/run'
import { closeOutlets, isolate } from './sink'

const warnings: string[] = []
beforeEach(() => isolate(warnings))

const range = (count: number) => Array.from({ length: count }, (_, index) => index)
const never = () => new Promise(() => {})
const fail = () => Promise.reject(new Error('down'))
const fast = { initialDelayMs: 1 }

describe('batching', () => {
  beforeEach(() => void vi.useFakeTimers())

  it('sends full batches of a burst at once, and the rest when the timer ends', async () => {
    const batches: number[][] = []
    const drain = createDrainPipeline<number>({ batch: { size: 100, intervalMs: 5000 } })(batch => batches.push(batch))
    range(5001).forEach(n => drain(n))
    await vi.advanceTimersByTimeAsync(4999)
    expect(batches.map(batch => batch.length)).toEqual(Array(50).fill(100))
    expect(drain.pending).toBe(1)
    await vi.advanceTimersByTimeAsync(1)
    expect(batches.flat()).toEqual(range(5001))
    expect(drain.stats()).toEqual({ delivered: 5001, pending: 0, dropped: 0, droppedBy: {} })
  })

  it('accounts for every record of a burst that overflows, and drops the oldest', async () => {
    const [sent, dropped]: number[][] = [[], []]
    const drain = createDrainPipeline<number>({ maxBufferSize: 1000, concurrency: 1, onDropped: batch => dropped.push(...batch) })(batch => sent.push(...batch))
    drain(range(5000))
    await vi.advanceTimersByTimeAsync(0)
    expect(dropped).toEqual(range(4000).slice(100))
    expect([...sent, ...dropped].sort((a, b) => a - b)).toEqual(range(5000))
    expect(drain.stats()).toMatchObject({ delivered: 1100, droppedBy: { buffer_full: 3900 } })
  })

  it('bounds batches and the buffer in UTF-8 bytes', async () => {
    const sizes: number[] = []
    const drain = createDrainPipeline<string>({ batch: { maxBytes: 1000 }, maxBufferBytes: 3020, concurrency: 1 })(batch => sizes.push(batch.length) && never())
    drain([...Array(20).fill('€'.repeat(100)), 'x'.repeat(4000)])
    expect(sizes).toEqual([3])
    expect(drain.stats()).toMatchObject({ pending: 13, droppedBy: { buffer_full: 7, too_large: 1 } })
  })

  it('keeps up with 5,000 records a second to a sink 100 ms away', async () => {
    const drain = createDrainPipeline<number>()(() => new Promise(resolve => setTimeout(resolve, 100)))
    for (let tick = 0; tick < 500; tick++) {
      drain(range(50))
      await vi.advanceTimersByTimeAsync(10)
    }
    expect(drain.stats()).toMatchObject({ dropped: 0, pending: 500 })
  })

  it('drops a record that is not JSON, alone', () => {
    const drain = createDrainPipeline<unknown>()(() => {})
    drain([1n, 1])
    expect(drain.stats()).toMatchObject({ pending: 1, droppedBy: { rejected: 1 } })
  })
})

describe('retries', () => {
  it('delivers once after two failures, even to a drain that empties its batch', async () => {
    const calls: number[][] = []
    const drain = createDrainPipeline<number>({ retry: fast })(batch => calls.push(batch.splice(0)) < 3 && fail())
    drain([1, 2])
    await drain.flush()
    expect(calls).toEqual([[1, 2], [1, 2], [1, 2]])
    expect(drain.stats()).toMatchObject({ delivered: 2, dropped: 0, lastError: { message: 'down' } })
    expect(warnings).toEqual([])
  })

  it('reports a drain that always fails once, with a count, and the others get everything', async () => {
    const got: unknown[] = []
    const broken = vi.fn(fail)
    initLogger({ console: false, drain: [createDrainPipeline({ name: 'broken', retry: fast })(broken), createDrainPipeline()(batch => got.push(...batch))] })
    range(7).forEach(n => log.info({ n }))
    await log.flush()
    expect(broken).toHaveBeenCalledTimes(3)
    expect(got).toHaveLength(7)
    expect(warnings).toEqual(['[logbook] The drain "broken" dropped 7 records (failed). down'])
  })

  it.each([['exponential', [100, 200, 400, 500]], ['linear', [100, 200, 300, 400]], ['fixed', [100, 100, 100, 100]]] as const)('backs off: %s', async (backoff, gaps) => {
    vi.useFakeTimers()
    const times: number[] = []
    createDrainPipeline<number>({ batch: { size: 1 }, retry: { maxAttempts: 5, backoff, initialDelayMs: 100, maxDelayMs: 500, jitter: false } })(() => times.push(Date.now()) && fail())(1)
    await vi.advanceTimersByTimeAsync(10_000)
    expect(times.slice(1).map((time, index) => time - times[index])).toEqual(gaps)
  })

  it('spreads retries over the last quarter of the delay', async () => {
    vi.useFakeTimers()
    const start = Date.now()
    const times: number[] = []
    createDrainPipeline<number>({ batch: { size: 1 }, retry: { maxAttempts: 2 } })(() => times.push(Date.now() - start) && fail())(range(16))
    await vi.advanceTimersByTimeAsync(2000)
    expect(times.slice(16).filter(time => time >= 750 && time <= 1000)).toHaveLength(16)
    expect(new Set(times).size).toBeGreaterThan(5)
  })

  it('times out a call that never settles, while later batches flow', async () => {
    vi.useFakeTimers()
    const signals: AbortSignal[] = []
    const drain = createDrainPipeline<number>({ batch: { size: 1 } })((_batch, { signal }) => signals.push(signal) === 1 && never())
    drain(range(100))
    await vi.advanceTimersByTimeAsync(9999)
    expect(drain.stats()).toMatchObject({ delivered: 99, pending: 1 })
    await vi.advanceTimersByTimeAsync(1001)
    expect(signals[0].aborted).toBe(true)
    expect(drain.stats()).toMatchObject({ delivered: 100, lastError: { message: 'There was no answer within 10000 ms.' } })
  })

  it('caps memory when no call ever settles', () => {
    const drain = createDrainPipeline<number>()(never)
    drain(range(100_000))
    expect(drain.stats()).toMatchObject({ pending: 11_600, dropped: 88_400 })
    expect(warnings).toHaveLength(1)
  })

  it('reads the status of an HTTP client\'s error: 400 is final, 413 splits, and 429 holds every batch', async () => {
    vi.useFakeTimers()
    const sent: number[] = []
    let isLimited = true
    const drain = createDrainPipeline<number>({ batch: { size: 4 }, retry: fast })((batch) => {
      if (batch.includes(0)) throw Object.assign(new Error('bad'), { statusCode: 400 })
      if (batch.includes(5)) throw Object.assign(new Error('big'), { status: 413 })
      if (batch.includes(8) && isLimited) throw Object.assign(new Error('slow'), { response: new Response(null, { status: 429, headers: { 'retry-after': '3' } }) })
      sent.push(...batch)
    })
    drain(range(12))
    await vi.advanceTimersByTimeAsync(0)
    isLimited = false
    drain([12, 13, 14, 15])
    await vi.advanceTimersByTimeAsync(2999)
    expect(sent).toEqual([4, 6, 7])
    await vi.advanceTimersByTimeAsync(1)
    expect(drain.stats()).toMatchObject({ delivered: 11, droppedBy: { rejected: 4, too_large: 1 } })
  })

  it('obeys a DeliveryError, and survives an onDropped that throws', async () => {
    const onDropped = vi.fn(() => Promise.reject(new Error('oops')))
    const drain = createDrainPipeline<number>({ onDropped })(() => Promise.reject(new DeliveryError('two were bad', { reason: 'rejected', lost: 2 })))
    drain(range(5))
    await drain.flush()
    expect(drain.stats()).toMatchObject({ delivered: 3, dropped: 2 })
    expect(onDropped.mock.calls).toMatchObject([[range(5), { reason: 'rejected', lost: 2 }]])
    await expect.poll(() => warnings.join()).toMatch(/onDropped .* oops.*dropped 2 records/)
  })
})

describe('flush', () => {
  it('sends the records that come while it waits', async () => {
    const sent: number[] = []
    const drain = createDrainPipeline<number>({ batch: { intervalMs: 60_000 } })(async (batch) => {
      await sleep(5)
      if (sent.push(...batch) < 6) drain(sent.length)
    })
    drain(0)
    await Promise.all([drain.flush(), drain.flush()])
    expect(sent).toEqual(range(6))
  })

  it('ends under traffic that never stops', async () => {
    vi.useFakeTimers()
    const drain = createDrainPipeline<number>()(() => new Promise(resolve => setTimeout(resolve, 100)))
    setInterval(() => drain(1), 20)
    drain(0)
    const done = vi.fn()
    void drain.flush().then(done)
    await vi.advanceTimersByTimeAsync(6000)
    expect(done).toHaveBeenCalled()
  })

  it('does not sit out a long backoff', async () => {
    const send = vi.fn().mockImplementationOnce(fail)
    const drain = createDrainPipeline<number>({ batch: { size: 1 }, retry: { initialDelayMs: 600_000, maxDelayMs: 600_000 } })(send)
    drain(1)
    await expect.poll(() => drain.stats().lastError).toBeDefined()
    await drain.flush()
    expect(drain.stats().delivered).toBe(1)
  })

  it('takes over a send whose timers died with its request', async () => {
    vi.useFakeTimers()
    const drain = createDrainPipeline<number>({ batch: { size: 1 }, concurrency: 1, retry: fast })(vi.fn().mockImplementationOnce(never))
    drain([1, 2])
    vi.clearAllTimers()
    vi.setSystemTime(Date.now() + 60_000)
    void drain.flush()
    await vi.advanceTimersByTimeAsync(100)
    expect(drain.stats()).toMatchObject({ delivered: 2, pending: 0 })
  })

  it('keeps what a drain logs from coming back to it', async () => {
    const send = vi.fn(() => log.info('sending'))
    initLogger({ console: false, drain: createDrainPipeline()(send) })
    log.info('once')
    await log.flush()
    expect(send).toHaveBeenCalledOnce()
  })

  it('reports what is left at the end, and the drops that it had kept quiet', () => {
    createDrainPipeline<number>({ name: 'stuck', maxBufferSize: 5, concurrency: 1 })(never)(range(13))
    closeOutlets()
    expect(warnings).toEqual([expect.stringContaining('1 record (buffer_full)'), expect.stringContaining('10 records (shutdown; 13 so far)'), '[logbook] The drain "stuck" dropped 13 records in all (3 buffer_full, 10 shutdown).'])
  })
})

it.each([
  [{ batch: { size: 0 } }, /batch.size` must be a whole number of 1 or more, but is 0/],
  [{ batch: { size: 1.5 } }, /batch.size/],
  [{ batch: { intervalMs: Number.NaN } }, /batch.intervalMs.*NaN/],
  [{ retry: { maxAttempts: -1 } }, /retry.maxAttempts.*-1/],
  [{ retry: { maxDelayMs: Infinity } }, /retry.maxDelayMs/],
  [{ retry: { backoff: 'fast' } }, /one of "exponential"/],
  [{ maxBufferSize: Number.NaN }, /maxBufferSize/],
  [{ maxBuferSize: 1 }, /Did you mean `maxBufferSize`/],
  [{ queue: 'disk' }, /sqliteQueue/],
])('refuses %o at construction', (options, message) => {
  expect(() => createDrainPipeline(options as any)).toThrow(message)
})

it('refuses a drain that is not a function', () => {
  expect(() => createDrainPipeline()(undefined as any)).toThrow(/must be a function/)
})
