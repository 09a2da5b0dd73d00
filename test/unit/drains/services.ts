import assert from 'node:assert'
import { createAxiomDrain, createBetterStackDrain, createDatadogDrain, createHttpDrain, createLokiDrain, createOTLPDrain, createPostHogDrain, createSentryDrain, type Drain } from 'nuxt-logbook/drains'
import { type Received, type Reply, startSink } from './sink'

export const TOKEN = 'CANARY0123456789'
const MIB = 2 ** 20

/** A service as its documentation describes it. `read` checks a request and gives the ids of its records. */
export interface Service {
  name: string
  create: (options?: any) => Drain
  options: (url: string) => object
  env: (url: string) => Record<string, string>
  path: string
  success: number
  maxRecords: number
  maxBytes: number
  retried: number[]
  read: (request: Received) => string[]
}

function parse(text: string) {
  return JSON.parse(text, (key, value) => {
    assert(key.isWellFormed() && (typeof value !== 'string' || value.isWellFormed()), 'a lone surrogate')
    return value
  })
}

function readJson({ headers, text }: Received) {
  assert.equal(headers['content-type'], 'application/json')
  return parse(text)
}

function readBearer(request: Received) {
  assert.equal(request.headers.authorization, `Bearer ${TOKEN}`)
  return readJson(request)
}

function checkKeyValues(list: any[]) {
  assert.equal(new Set(list.map(({ key }) => key)).size, list.length, 'keys repeat')
  list.forEach(({ value }) => checkAnyValue(value))
}

function checkAnyValue(value: any) {
  assert.match(Object.keys(value).join(), /^(?:(?:string|bool|int|double|array|kvlist)Value)?$/)
  if ('intValue' in value) assert.match(value.intValue, /^-?\d{1,19}$/)
  if ('doubleValue' in value) assert.notEqual(value.doubleValue, null)
  value.arrayValue?.values.forEach(checkAnyValue)
  if (value.kvlistValue) checkKeyValues(value.kvlistValue.values)
}

function readSentry({ headers, text }: Received) {
  assert.match(String(headers['x-sentry-auth']), new RegExp(`^Sentry sentry_version=7, .*sentry_key=${TOKEN}`))
  assert.equal(headers['content-type'], 'application/x-sentry-envelope')
  const [envelope, item, payload, ...more] = text.split('\n').map(parse)
  assert.equal(more.length, 0)
  if (item.type === 'event') {
    assert.match(payload.event_id, /^[\da-f]{32}$/)
    assert.equal(envelope.event_id, payload.event_id)
    assert.match(payload.level, /^(?:fatal|error|warning|info|debug)$/)
    return [payload.extra.eventId]
  }
  assert.deepEqual(item, { type: 'log', item_count: payload.items.length, content_type: 'application/vnd.sentry.items.log+json' })
  return payload.items.map((log: any) => {
    assert.match(log.trace_id, /^[\da-f]{32}$/)
    assert(typeof log.body === 'string' && log.timestamp < 1e10)
    for (const { value, type } of Object.values<any>(log.attributes)) assert(type === 'integer' ? Number.isSafeInteger(value) : typeof value === type.replace('double', 'number'))
    return log.attributes.eventId.value
  })
}

export const services: Service[] = [
  {
    name: 'otlp', create: createOTLPDrain, path: '/v1/logs', success: 200, maxRecords: Infinity, maxBytes: 4 * MIB, retried: [429, 502, 503, 504],
    options: endpoint => ({ endpoint, headers: { Authorization: `Bearer ${TOKEN}` } }),
    env: url => ({ NUXT_OTLP_ENDPOINT: url, OTEL_EXPORTER_OTLP_HEADERS: `authorization=Bearer%20${TOKEN}` }),
    read: request => readBearer(request).resourceLogs.flatMap((resource: any) => resource.scopeLogs[0].logRecords).map((log: any) => {
      assert.match(log.timeUnixNano, /^\d{19}$/)
      assert.match(`${log.traceId ?? ''}-${log.spanId ?? ''}`, /^(?:[\da-f]{32})?-(?:[\da-f]{16})?$/)
      checkKeyValues(log.attributes)
      return log.attributes.find(({ key }: any) => key === 'log.record.uid').value.stringValue
    }),
  },
  {
    name: 'axiom', create: createAxiomDrain, path: '/v1/datasets/logs/ingest', success: 200, maxRecords: 10_000, maxBytes: Infinity, retried: [429, 500, 502, 503, 504],
    options: endpoint => ({ endpoint, dataset: 'logs', token: TOKEN }),
    env: url => ({ NUXT_AXIOM_URL: url, NUXT_AXIOM_DATASET: 'logs', NUXT_AXIOM_TOKEN: TOKEN }),
    read: request => readBearer(request).map((row: any) => (assert.equal(row._time, row.timestamp), row.eventId)),
  },
  {
    name: 'posthog', create: createPostHogDrain, path: '/batch/', success: 200, maxRecords: Infinity, maxBytes: 20e6, retried: [408, 429, 500, 502, 503, 504],
    options: host => ({ host, apiKey: TOKEN }),
    env: url => ({ NUXT_POSTHOG_HOST: url, NUXT_POSTHOG_API_KEY: TOKEN }),
    read(request) {
      const { api_key, batch } = readJson(request)
      assert.equal(api_key, TOKEN)
      return batch.map((event: any) => {
        assert(event.event && event.distinct_id.trim() && event.distinct_id.length <= 200)
        assert.match(event.uuid, /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/)
        return event.properties.eventId
      })
    },
  },
  {
    name: 'sentry', create: createSentryDrain, path: '/api/42/envelope/', success: 200, maxRecords: 100, maxBytes: MIB, retried: [],
    options: url => ({ dsn: `${url.replace('//', `//${TOKEN}@`)}/42` }),
    env: url => ({ NUXT_SENTRY_DSN: `${url.replace('//', `//${TOKEN}@`)}/42` }),
    read: readSentry,
  },
  {
    name: 'better-stack', create: createBetterStackDrain, path: '/', success: 202, maxRecords: Infinity, maxBytes: 10 * MIB, retried: [408, 429, 500, 502, 503, 504],
    options: endpoint => ({ endpoint, token: TOKEN }),
    env: url => ({ NUXT_BETTER_STACK_ENDPOINT: url, NUXT_BETTER_STACK_SOURCE_TOKEN: TOKEN }),
    read: request => readBearer(request).map((row: any) => (assert(row.dt === row.timestamp && typeof row.message === 'string'), row.eventId)),
  },
  {
    name: 'datadog', create: createDatadogDrain, path: '/api/v2/logs', success: 202, maxRecords: 1000, maxBytes: 5e6, retried: [408, 429, 500, 502, 503, 504],
    options: endpoint => ({ endpoint, apiKey: TOKEN }),
    env: url => ({ NUXT_DATADOG_LOGS_URL: url, NUXT_DATADOG_API_KEY: TOKEN }),
    read(request) {
      assert.equal(request.headers['dd-api-key'], TOKEN)
      return readJson(request).map((row: any) => {
        assert.match(row.status, /^(?:trace|debug|info|warn|error|fatal)$/)
        assert(!('host' in row || 'date' in row || 'level' in row))
        return row.record.eventId
      })
    },
  },
  {
    name: 'loki', create: createLokiDrain, path: '/loki/api/v1/push', success: 204, maxRecords: Infinity, maxBytes: 6e6, retried: [408, 429, 500, 502, 503, 504],
    options: endpoint => ({ endpoint, token: TOKEN }),
    env: url => ({ NUXT_LOKI_ENDPOINT: url, NUXT_LOKI_TOKEN: TOKEN }),
    read: request => readBearer(request).streams.flatMap(({ stream, values }: any) => {
      assert.match(Object.keys(stream).join(), /^\w+(?:,\w+){0,14}$/)
      return values.map(([time, line, metadata = {}]: any) => {
        assert.match(time, /^\d{19}$/)
        assert(Buffer.byteLength(line) <= 256 * 1024 && Object.values({ ...stream, ...metadata }).every(value => typeof value === 'string'))
        return parse(line).eventId
      })
    }),
  },
  {
    name: 'http', create: createHttpDrain, path: '/', success: 200, maxRecords: Infinity, maxBytes: Infinity, retried: [408, 429, 500, 502, 503, 504],
    options: endpoint => ({ endpoint, token: TOKEN }),
    env: url => ({ NUXT_HTTP_DRAIN_ENDPOINT: url, NUXT_HTTP_DRAIN_TOKEN: TOKEN }),
    read: request => readBearer(request).map((row: any) => row.eventId),
  },
]

/** Plays a service on loopback. What breaks its rules is refused and listed in `violations`. */
export async function startService(service: Service, fault: (ids: string[], index: number) => Reply = () => undefined) {
  const stored: string[] = []
  const violations: string[] = []
  const sink = await startSink((request, index) => {
    try {
      assert.equal(request.url, service.path)
      const ids = service.read(request)
      assert(ids.length && ids.length <= service.maxRecords && Buffer.byteLength(request.text) <= service.maxBytes, 'over a limit')
      const reply = fault(ids, index)
      if (!reply) stored.push(...ids)
      return reply ?? { status: service.success }
    }
    catch (error) {
      violations.push(String(error))
      return { status: 400 }
    }
  })
  return { ...sink, stored, violations, drain: (more: object = {}) => service.create({ ...service.options(sink.url), ...more }) }
}
