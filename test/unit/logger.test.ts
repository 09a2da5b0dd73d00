import { context, ROOT_CONTEXT, trace } from '@opentelemetry/api'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { audit, captureError, createError, createLogger, createRequestLogger, defineAuditCatalog, defineErrorCatalog, initLogger, log, parseError, setErrorSink } from 'nuxt-logbook/core'
import { gatherRecords } from '../support/records'

describe('log', () => {
  it('takes four styles of call, and errors', () => {
    const records = gatherRecords({ env: { service: 'script' } })
    log.info({ a: 1 })
    log.warn('auth', 'Signed in')
    log.error('Failed', { a: 2 })
    log.fatal({ a: 3 }, 'Gone')
    log.error(new TypeError('Broken'))
    expect(records).toMatchObject([
      { kind: 'log', level: 'info', service: 'script', a: 1 },
      { level: 'warn', tag: 'auth', message: 'Signed in' },
      { level: 'error', message: 'Failed', a: 2 },
      { level: 'fatal', message: 'Gone', a: 3 },
      { message: 'Broken', error: { name: 'TypeError' } },
    ])
    expect(new Set(records.map(record => record.eventId)).size).toBe(5)
  })

  it('makes well-formed ids that do not repeat, through many refills of their pools', () => {
    const records = gatherRecords()
    for (let count = 0; count < 5000; count++) createRequestLogger().emit()
    const shapes = { eventId: /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/, traceId: /^[\da-f]{32}$/, spanId: /^[\da-f]{16}$/ }
    for (const [key, shape] of Object.entries(shapes)) expect(new Set(records.map(record => record[key]).filter(id => shape.test(id))).size).toBe(5000)
    expect(new Set(records.map(record => record.eventId[19])).size).toBe(4)
  })

  it('adds the fields of children, lazily for a function, and survives one that throws', () => {
    const records = gatherRecords()
    let calls = 0
    const child = log.child({ tag: 'db', pool: { size: 1 } }).child(() => ({ call: ++calls }))
    child.info({ pool: { idle: 0 } })
    child.info('again')
    log.child(() => JSON.parse('')).info('still written')
    expect(records).toMatchObject([{ tag: 'db', call: 1, pool: { size: 1, idle: 0 } }, { call: 2 }, { message: 'still written', logError: { name: 'SyntaxError' } }])
  })

  it('filters by level, by tag and at run time', () => {
    const records = gatherRecords({ levels: { db: 'trace', noisy: 'error' } })
    const child = log.child({ tag: 'noisy' })
    log.debug('no')
    log.trace('db', 'tag')
    child.warn('no')
    child.setLevel('debug')
    child.child({}).debug('child')
    log.setLevel('debug')
    log.debug('root')
    expect(records.map(record => record.message)).toEqual(['tag', 'child', 'root'])
  })

  it('keeps a field with a reserved key under fields', () => {
    const records = gatherRecords()
    log.info({ level: 'gold', source: 'postgres', status: 'done', fields: ['a'] })
    expect(records).toMatchObject([{ level: 'info', source: 'server', status: 'done', fields: { level: 'gold', source: 'postgres', fields: ['a'] } }])
  })

  it('takes the ids of an active OpenTelemetry span', () => {
    const ids = { traceId: 'a'.repeat(32), spanId: 'b'.repeat(16) }
    const active = trace.setSpanContext(ROOT_CONTEXT, { ...ids, traceFlags: 0 })
    context.setGlobalContextManager({ active: () => active, disable() {} } as any)
    onTestFinished(() => context.disable())
    const records = gatherRecords()
    log.info('inside')
    const logger = createRequestLogger()
    logger.emit()
    expect(records).toMatchObject([ids, ids])
    expect(logger.traceHeaders()).toEqual({ traceparent: `00-${ids.traceId}-${ids.spanId}-00` })
  })
})

describe('wide events', () => {
  it('merges deeply, gathers messages and spans, and is written once', async () => {
    const records = gatherRecords()
    const { set, warn, span, emit, getContext } = createLogger({ name: 'sync', batch: { size: 2, ids: [1] } })
    set({ batch: { done: 1, ids: [2] }, outcome: 'mine' })
    warn('Retrying', { attempt: 2 })
    expect(span('sum', () => 3)).toBe(3)
    await expect(span('fetch', () => Promise.reject(new Error('Timed out')))).rejects.toThrow('Timed out')
    span('by hand').end()
    span('forgotten')
    expect(getContext()).toMatchObject({ batch: { size: 2 } })
    emit()
    emit()
    expect(records).toMatchObject([{
      kind: 'task', name: 'sync', level: 'warn', outcome: 'ok', attempt: 2, batch: { size: 2, done: 1, ids: [2] }, fields: { outcome: 'mine' },
      logs: [{ level: 'warn', message: 'Retrying' }],
      spans: [{ name: 'sum' }, { name: 'fetch', error: 'Timed out' }, { name: 'by hand' }, { name: 'forgotten', unfinished: true }],
    }])
  })

  it('describes a request by hand', () => {
    const records = gatherRecords()
    createRequestLogger({ method: 'POST', path: '/pay?token=1', requestId: 'r1' }).emit({ status: 404 })
    const failing = createRequestLogger()
    failing.error(new Error('No'), { step: 1 })
    failing.emit()
    expect(records).toMatchObject([{ kind: 'request', path: '/pay', requestId: 'r1', status: 404, level: 'warn' }, { status: 500, level: 'error', step: 1, error: { message: 'No' } }])
  })

  it('bounds its lists and fields, and marks the cut', () => {
    const records = gatherRecords()
    const logger = createLogger()
    for (let index = 0; index < 20_000; index++) logger.info('step', { [`key${index}`]: 'x'.repeat(100) })
    expect(JSON.stringify(logger.getContext()).length).toBeLessThan(600_000)
    logger.emit()
    expect([records[0].logs.length, records[0].logbook]).toEqual([200, { truncated: true }])
  })
})

describe('sampling', () => {
  it('keeps a share by level, and notes the rate', () => {
    const draws = [0.2, 0.3]
    const random = vi.spyOn(Math, 'random').mockImplementation(() => draws.shift()!)
    onTestFinished(() => random.mockRestore())
    const records = gatherRecords({ sampling: { rates: { info: 25 } } })
    log.info('kept')
    log.info('dropped')
    log.warn('certain')
    expect(records.map(record => [record.message, record.sampleRate])).toEqual([['kept', 0.25], ['certain', undefined]])
  })

  it('always keeps what a condition or the hook asks for, and audits', async () => {
    const records = gatherRecords({
      sampling: { rates: { info: 0, warn: 0 }, keep: [{ status: 404 }, { path: '/pay/**' }, { duration: 3_600_000 }] },
      keep: ({ context }) => void context,
    })
    for (const [path, status] of [['/a', 200], ['/b', 400], ['/c', 404], ['/pay/now', 200]] as const) createRequestLogger({ path }).emit({ status })
    audit('thing.done', { actor: 'a', target: 'b' })
    expect(records.map(record => record.path ?? record.kind)).toEqual(['/c', '/pay/now', 'audit'])

    const kept = gatherRecords({ sampling: { rates: { info: 0 }, keep: [{ duration: 0 }] }, keep: async context => context.shouldKeep = context.context.vip === true })
    log.info({ vip: true })
    log.info({ vip: false })
    createLogger().emit()
    await log.flush()
    expect(kept).toMatchObject([{ vip: true }, { kind: 'task' }])
  })
})

it('goes on without an enricher that hangs', async () => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const records = gatherRecords({ enrich: [() => new Promise(() => {}), ({ event }) => event.added = 1] })
  log.info('waiting')
  await vi.advanceTimersByTimeAsync(2000)
  expect(records).toMatchObject([{ message: 'waiting', added: 1 }])
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('took over 2000 ms'))
})

describe('errors', () => {
  it('makes errors from a catalog, and parses them back', () => {
    defineErrorCatalog('stripe', { card_declined: { status: 402, message: 'Declined', why: 'No funds' } })
    const error = createError('stripe.card_declined' as never, { fix: 'Top up', internal: { bank: 7 } })
    expect(parseError(error)).toEqual({ status: 402, message: 'Declined', code: 'stripe.card_declined', why: 'No funds', fix: 'Top up', raw: error })
    expect(JSON.stringify([error, { ...error }])).not.toContain('bank')
    expect([parseError('text').message, parseError(null).status]).toEqual(['text', 500])
  })

  it('records what is captured, and tells the sink, whose failure stays with it', () => {
    vi.spyOn(console, 'warn').mockImplementation(() => {})
    const records = gatherRecords()
    const sink = vi.fn(() => JSON.parse(''))
    setErrorSink(sink)
    captureError('just text', { requestId: 'r1', step: 2 })
    expect(records).toMatchObject([{ kind: 'error', requestId: 'r1', step: 2, error: { name: 'Error', message: 'just text' } }])
    expect(sink).toHaveBeenCalledWith('just text', { requestId: 'r1', step: 2 })
  })
})

it('audits the fields that changed, with secrets masked', () => {
  defineAuditCatalog('user', { updated: { actor: 'admin', target: 'user', severity: 'high' } })
  const records = gatherRecords({ redact: { paths: ['user.address.street'] } })
  createRequestLogger({ requestId: 'r1' }).audit('user.updated', {
    actor: 7,
    target: { id: 'u1' },
    before: { same: [{ a: 1, b: 2 }], at: new Date(0), password: 'old', address: { city: 'Oslo', street: 'A' }, gone: 1 },
    after: { same: [{ b: 2, a: 1 }], at: new Date(0), password: 'new', address: { city: 'Bergen', street: 'B' }, added: null },
  })
  expect(records[0].requestId).toBe('r1')
  expect(records[0].audit).toEqual({
    action: 'user.updated', actor: { type: 'admin', id: '7' }, target: { type: 'user', id: 'u1' }, severity: 'high', outcome: 'success',
    changes: [
      { path: 'password', before: '[REDACTED]', after: '[REDACTED]' },
      { path: 'address.city', before: 'Oslo', after: 'Bergen' },
      { path: 'address.street', before: '[REDACTED]', after: '[REDACTED]' },
      { path: 'gone', before: 1 },
      { path: 'added', after: null },
    ],
  })
})

it.each([
  [{ levle: 'info' }, '`initLogger.levle` is not an option. Did you mean `level`?'],
  [{ sampling: { rates: { info: 150 } } }, '`initLogger.sampling.rates.info` must be a number from 0 to 100, but is 150.'],
  [{ redact: { patterns: [/a+/] } }, 'a RegExp (write it as a string: "a+")'],
  [{ redact: { patterns: ['('] } }, 'a valid regular expression'],
])('refuses the options %j', (options, message) => {
  expect(() => initLogger(options as any)).toThrow(message)
})
