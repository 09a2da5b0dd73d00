import { Socket } from 'node:net'
import { inspect } from 'node:util'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { reactive, ref } from 'vue'
import { captureError, createLogger, type InitLoggerOptions, log } from 'nuxt-logbook/core'
import { gatherRecords } from '../support/records'

const MAX_RECORD_BYTES = 262_144

function recorded(fields: object, options?: InitLoggerOptions) {
  const records = gatherRecords(options)
  createLogger(fields).emit()
  return records[0]
}

describe('values', () => {
  it('makes each kind of value readable', () => {
    const cycle: any = { a: 1 }
    cycle.self = cycle
    const shared = { n: 1 }
    const revoked = Proxy.revocable({}, {})
    revoked.revoke()
    const value = {
      big: 10n ** 20n, map: new Map([['k', new Set([1])]]), date: new Date(0), invalid: new Date(Number.NaN), buffer: Buffer.from('abc'), nan: Number.NaN, url: new URL('https://example.com/a'),
      cycle, twice: [shared, shared], ref: ref({ a: ref(1) }), reactive: reactive({ list: [1], map: new Map([['a', 1]]) }), socket: new Socket(), revoked: revoked.proxy, skipped: undefined,
    }
    expect(recorded({ value }).value).toEqual({
      big: '100000000000000000000', map: { k: [1] }, date: '1970-01-01T00:00:00.000Z', invalid: 'Invalid Date', buffer: '[Buffer: 3 bytes]', nan: 'NaN', url: 'https://example.com/a',
      cycle: { a: 1, self: '[Circular]' }, twice: [{ n: 1 }, { n: 1 }], ref: { a: 1 }, reactive: { list: [1], map: { a: 1 } }, socket: '[Socket]', revoked: '[Unreadable]',
    })
  })

  it('leaves the request and credentials of an HTTP client\'s error behind', () => {
    const records = gatherRecords()
    const config = { headers: { 'X-Custom-Auth': 'CANARY' } }
    const error = Object.assign(new Error('[GET] "https://api.example.com/v1?who=CANARY": 502'), { code: 'ERR_BAD_RESPONSE', status: 502, config, request: new Socket(), toJSON: () => config })
    captureError(error)
    log.error({ error })
    expect(records).toMatchObject([1, 2].map(() => ({ error: { message: '[GET] "https://api.example.com/v1": 502', code: 'ERR_BAD_RESPONSE', status: 502 } })))
    expect(JSON.stringify(records)).not.toContain('CANARY')
  })

  it('keeps a __proto__ key as data', () => {
    const records = gatherRecords()
    const logger = createLogger()
    for (const key of ['a', 'b']) logger.set(JSON.parse(`{"__proto__":{"${key}":1},"constructor":{"prototype":{"${key}":1}}}`))
    logger.emit()
    expect(JSON.stringify(records[0])).toContain('"__proto__":{"a":1,"b":1}')
    expect([({} as any).a, records[0].a]).toEqual([undefined, undefined])
  })

  it('marks where depth, length and size were cut', () => {
    const deep = Array.from({ length: 50 }).reduce(inner => ({ inner }), 1)
    const record = recorded({ deep, text: '😀'.repeat(10_000), list: Array.from({ length: 5000 }, () => 0) })
    expect(JSON.stringify(record.deep)).toBe(`${'{"inner":'.repeat(15)}"[Truncated]"${'}'.repeat(15)}`)
    expect([record.text, record.list.length, record.list.at(-1), record.logbook]).toEqual([`${'😀'.repeat(8192)}[Truncated]`, 1001, '[Truncated]', { truncated: true }])

    const large = recorded({ small: 'kept', wide: Array.from({ length: 15 }, () => '€'.repeat(16_000)) })
    expect(Buffer.byteLength(JSON.stringify(large))).toBeLessThanOrEqual(MAX_RECORD_BYTES)
    expect(large).toMatchObject({ small: 'kept', logbook: { truncated: true }, wide: expect.arrayContaining([expect.stringMatching(/€\[Truncated\]$/)]) })
  })

  it('reads a bounded part of a graph with billions of paths', () => {
    let reads = 0
    const endless = (): object => new Proxy({}, { ownKeys: () => [...'abcdefghij'], getOwnPropertyDescriptor: () => ({ enumerable: true, configurable: true }), get: () => (reads++, endless()) })
    expect(recorded({ graph: endless(), sparse: new Array(2 ** 31) }).logbook).toEqual({ truncated: true })
    expect(reads).toBeLessThan(200_000)
  })

  it('gives well-formed, bounded JSON for any value, and leaves it unchanged', () => {
    const anything = fc.anything({ withBigInt: true, withBoxedValues: true, withDate: true, withMap: true, withSet: true, withNullPrototype: true, withObjectString: true, withSparseArray: true, withTypedArray: true, stringUnit: 'binary', key: fc.oneof(fc.string(), fc.constantFrom('__proto__', 'toJSON', 'password', 'level', 'fields', 'error', 'audit', 'constructor')) })
    fc.assert(fc.property(anything, (value) => {
      const before = inspect(value, { depth: null })
      const records = gatherRecords({ redact: { paths: ['*.*'] } })
      log.info({ value })
      log.info(value as object)
      captureError(value, value as never)
      createLogger(value as object).emit(value as object)
      expect(records).toHaveLength(4)
      for (const record of records) {
        const json = JSON.stringify(record)
        expect(JSON.stringify(JSON.parse(json))).toBe(json)
        expect(Buffer.byteLength(json)).toBeLessThanOrEqual(MAX_RECORD_BYTES)
      }
      expect(inspect(value, { depth: null })).toBe(before)
    }), { seed: 3, numRuns: 1000 })
  })
})

describe('redaction', () => {
  const JWT = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2lnbmF0dXJl'

  it.each(['password', 'apiKey', 'api_key', 'x-api-key', 'Authorization', 'accessToken', 'refresh_token', 'clientSecret', 'set-cookie', 'passwordHash', 'cardNumber'])('masks the key %s at any depth', (key) => {
    expect(recorded({ a: [{ b: new Map([[key, { any: 'value' }]]) }] }).a).toEqual([{ b: { [key]: '[REDACTED]' } }])
  })

  it.each([
    [`Rejected ${JWT}.`, 'Rejected [REDACTED].'],
    ['Card 4242 4242 4242 4242, 5555-5555-5555-4444 or 378282246310005.', 'Card [REDACTED], [REDACTED] or [REDACTED].'],
    ['sent Bearer abc123def456', 'sent Bearer [REDACTED]'],
    ['Authorization: Basic dXNlcjpwYXNz', 'Authorization: [REDACTED]'],
    ['postgres://app:hunter2@db/main', 'postgres://app:[REDACTED]@db/main'],
    ['/cb?code=abc&page=2&access_token=def', '/cb?code=[REDACTED]&page=2&access_token=[REDACTED]'],
    ['body {"password":"a b","user":"ada"}', 'body {"password":"[REDACTED]","user":"ada"}'],
    [`used ${['sk', 'live', 'a'.repeat(24)].join('_')}`, 'used [REDACTED]'],
    ...['ghp', 'gho', 'ghu', 'ghs', 'ghr', 'github_pat', 'rk_test'].map(prefix => [`used ${prefix}_${'a'.repeat(24)}`, 'used [REDACTED]']),
    ['card 3782 8 2 2 4 6 3 1 0 0 0 5', 'card [REDACTED]'],
  ])('masks inside %s', (text, masked) => {
    expect(recorded({ text }).text).toBe(masked)
  })

  it('leaves ordinary ids, versions, numbers and words alone', () => {
    const ordinary = {
      inputTokens: 12, tokenCount: 3, hasPassword: true, author: 'Ada', orderId: '4242424242424242', total: 4242424242424242,
      texts: ['42424242-4242-4242-4242-424242424242', '10.4.1', '1766291106462', '4242424242424241', '192.168.10.20', '2026-12-21T10:00:00Z', 'Basic plan, Bearer token missing', 'status code=404', 'disk_usage: 4'],
    }
    expect(recorded(ordinary)).toMatchObject(ordinary)
  })

  it.each([
    ['list[*].serial', { list: [{ serial: '[REDACTED]' }, { serial: '[REDACTED]' }] }],
    ['list[1]', { list: [{ serial: 1 }, '[REDACTED]'] }],
    ['seen["a.b"].c', { seen: { 'a.b': { c: '[REDACTED]' } } }],
    ['[\'seen\'][\'a.b\']', { seen: { 'a.b': '[REDACTED]' } }],
    ['form.user[name]', { form: { 'user[name]': '[REDACTED]', 'user': { name: '[REDACTED]' } } }],
  ])('reads the brackets in the path %s', (path, masked) => {
    const fields = { list: [{ serial: 1 }, { serial: 2 }], seen: { 'a.b': { c: 3 } }, form: { 'user[name]': 'Ada', 'user': { name: 'Ada' } } }
    expect(recorded(fields, { redact: { paths: [path] } })).toMatchObject({ ...fields, ...masked })
  })

  it('applies keys, paths and patterns in each mode, to what enrichers add too', () => {
    const redact = { keys: { phone_number: 'partial', ssn: 'remove' }, paths: ['items.*.serial'], patterns: ['\\w+@\\w+\\.com'] } as const
    const record = recorded({ user: { phoneNumber: '09123456789', ssn: 1 }, items: [{ serial: 1, sku: 2 }], serial: 3 }, { redact, enrich: ({ event }) => event.note = 'from ada@example.com' })
    expect([record.user, record.items, record.serial, record.note]).toEqual([{ phoneNumber: '09****89' }, [{ serial: '[REDACTED]', sku: 2 }], 3, 'from [REDACTED]'])
    expect(recorded({ password: 'a' }, { redact: false }).password).toBe('a')
  })
})
