import { createAxiomDrain, createBetterStackDrain, createDatadogDrain, createHttpDrain, createLokiDrain, createOTLPDrain, createPostHogDrain, createSentryDrain } from 'nuxt-logbook/drains'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { isolate, record, records } from './sink'

const warnings: string[] = []
const calls: { url: string, headers: Record<string, string>, body: string }[] = []
let reply: () => Response

beforeEach(() => {
  calls.length = 0
  reply = () => new Response()
  return isolate(warnings)
})

/** Every drain here gets this `fetch`, so that default addresses are seen and never reached. */
function make(create: (options: any) => any, options: object = {}, env: Record<string, string> = {}) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value)
  return create({ ...options, fetch: async (url: string, init: any) => calls.push({ url, ...init }) && reply() })
}

async function bodyOf(create: (options: any) => any, options: object, ...batch: any[]) {
  await make(create, options).send(batch)
  return JSON.parse(calls.at(-1)!.body)
}

const traceId = '9c1e5a7b3d2f4e60a8b1c2d3e4f50617'
const request = () => record({ kind: 'request', level: 'error', method: 'GET', path: '/users/1', route: '/users/:id', status: 503, durationMs: 12.5, traceId, requestId: 'r1', version: '3', user: { id: 'u1' }, error: { name: 'TypeError', message: 'no', stack: 'at' } })
const dsn = 'https://key@sentry.test/1'

it.each([
  [createAxiomDrain, { dataset: 'a/b', token: 't' }, {}, 'https://api.axiom.co/v1/datasets/a%2Fb/ingest'],
  [createAxiomDrain, { dataset: 'd', apiKey: 't', edgeUrl: 'eu-central-1.aws.edge.axiom.co' }, {}, 'https://eu-central-1.aws.edge.axiom.co/v1/ingest/d'],
  [createAxiomDrain, { dataset: 'd', token: 't', edgeUrl: 'https://proxy.test/own' }, {}, 'https://proxy.test/own'],
  [createPostHogDrain, { apiKey: 'phc_x' }, {}, 'https://us.i.posthog.com/batch/'],
  [createBetterStackDrain, { token: 't' }, {}, 'https://in.logs.betterstack.com/'],
  [createBetterStackDrain, { sourceToken: 't', endpoint: 's1.eu.betterstackdata.com' }, {}, 'https://s1.eu.betterstackdata.com/'],
  [createDatadogDrain, { apiKey: 'k' }, {}, 'https://http-intake.logs.datadoghq.com/api/v2/logs'],
  [createDatadogDrain, {}, { DD_API_KEY: 'k', DD_SITE: 'datadoghq.eu' }, 'https://http-intake.logs.datadoghq.eu/api/v2/logs'],
  [createSentryDrain, { dsn: 'https://key:old@sentry.test:9000/prefix/7' }, {}, 'https://sentry.test:9000/prefix/api/7/envelope/'],
  [createLokiDrain, { endpoint: 'https://loki.test/loki/api/v1/push/' }, {}, 'https://loki.test/loki/api/v1/push'],
  [createOTLPDrain, {}, { OTEL_EXPORTER_OTLP_ENDPOINT: 'http://otel.test:4318/base/' }, 'http://otel.test:4318/base/v1/logs'],
  [createOTLPDrain, {}, { OTEL_EXPORTER_OTLP_ENDPOINT: 'http://base.test', OTEL_EXPORTER_OTLP_LOGS_ENDPOINT: 'http://logs.test' }, 'http://logs.test/'],
  [createOTLPDrain, { endpoint: 'http://given.test' }, { NUXT_OTLP_ENDPOINT: 'http://env.test' }, 'http://given.test/v1/logs'],
])('finds its address: %#', async (create, options, env, url) => {
  await make(create, options, env).send(records(1))
  expect(calls[0].url).toBe(url)
})

it.each([
  [createHttpDrain, { endpoint: '/relative' }, {}, /`endpoint` must be an http or https URL/],
  [createHttpDrain, { endpoint: 'https://a.test', token: 'CANARY\nx' }, {}, /^The header "authorization" has a character/],
  [createSentryDrain, { dsn: 'https://sentry.test/1' }, {}, /must look like/],
  [createPostHogDrain, { apiKey: 'phx_personal' }, {}, /personal key/],
  [createAxiomDrain, { dataset: 'd', token: 'xapt-1' }, {}, /NUXT_AXIOM_ORG_ID/],
  [createLokiDrain, { endpoint: 'loki.test', user: '1' }, {}, /NUXT_LOKI_TOKEN/],
  [createOTLPDrain, {}, { OTEL_EXPORTER_OTLP_ENDPOINT: 'http://otel.test:4317', OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc' }, /gRPC/],
])('explains a setting that cannot work: %#', async (create, options, env, message) => {
  await expect(make(create, options, env).send(records(1))).rejects.toThrow(message)
  expect(calls).toEqual([])
})

it.each([
  [createOTLPDrain, { endpoint: 'a.test' }, () => Response.json({ partialSuccess: { rejectedLogRecords: '2', errorMessage: 'old' } }), { rejected: 2 }],
  [createOTLPDrain, { endpoint: 'a.test' }, () => Response.json({ partialSuccess: { errorMessage: 'only a warning' } }), {}],
  [createAxiomDrain, { dataset: 'd', token: 't' }, () => Response.json({ ingested: 4, failed: 1, failures: [{ error: 'too many fields' }] }), { rejected: 1 }],
  [createAxiomDrain, { dataset: 'd', token: 't' }, () => new Response('', { status: 430 }), { rate_limited: 5 }],
  [createLokiDrain, { endpoint: 'a.test' }, () => new Response('', { status: 260 }), { rate_limited: 5 }],
  [createSentryDrain, { dsn }, () => new Response('', { headers: { 'x-sentry-rate-limits': '60:transaction;log_item:org' } }), { rate_limited: 5 }],
  [createPostHogDrain, { apiKey: 'k' }, () => Response.json({ quota_limited: ['events'] }), { rate_limited: 5 }],
  [createPostHogDrain, { apiKey: 'k' }, () => Response.json({ quota_limited: ['recordings'] }), {}],
])('counts the loss that a reply hides, and sends nothing again: %#', async (create, options, response, droppedBy) => {
  reply = response
  const drain = make(create, options)
  drain(records(5))
  await drain.flush()
  const { delivered, dropped, ...stats } = drain.stats()
  expect([calls.length, delivered + dropped, stats.droppedBy]).toEqual([1, 5, droppedBy])
})

describe('OTLP', () => {
  it('follows the OTEL variables', async () => {
    const env = { OTEL_EXPORTER_OTLP_HEADERS: 'a=1, b = x%20y+z==,bad,c=%E0', OTEL_EXPORTER_OTLP_LOGS_HEADERS: 'a=2', OTEL_RESOURCE_ATTRIBUTES: 'team=a%2Cb,service.name=lost', OTEL_SERVICE_NAME: 'named' }
    await make(createOTLPDrain, { endpoint: 'a.test' }, env).send(records(1))
    expect(calls[0].headers).toEqual({ 'a': '2', 'b': 'x y+z==', 'content-type': 'application/json' })
    expect(JSON.parse(calls[0].body).resourceLogs[0].resource.attributes.map(({ key, value }: any) => `${key}=${value.stringValue}`)).toEqual(['service.name=named', 'deployment.environment.name=test', 'team=a,b'])
    await make(createOTLPDrain, { endpoint: 'a.test' }, { OTEL_EXPORTER_OTLP_COMPRESSION: 'gzip' }).send(records(1))
    expect(calls[1].headers['content-encoding']).toBe('gzip')
    reply = () => new Promise(() => {}) as any
    await expect(make(createOTLPDrain, { endpoint: 'a.test' }, { OTEL_EXPORTER_OTLP_LOGS_TIMEOUT: '20' }).send(records(1))).rejects.toThrow('within 20 ms')
  })

  it('gives each service a resource of its own', async () => {
    const { resourceLogs } = await bodyOf(createOTLPDrain, { endpoint: 'a.test' }, record(), record({ service: 'auth' }), record())
    expect(resourceLogs.map((each: any) => [each.resource.attributes[0].value.stringValue, each.scopeLogs[0].logRecords.length])).toEqual([['shop', 2], ['auth', 1]])
  })
})

it('Axiom reads the reset of its rate limit as a time', async () => {
  reply = () => new Response('', { status: 429, headers: { 'x-ratelimit-reset': String(Math.round(Date.now() / 1000) + 100) } })
  const error = await make(createAxiomDrain, { dataset: 'd', token: 't' }).send(records(1)).catch((error: any) => error)
  expect(error.retryAfterMs / 100_000).toBeCloseTo(1, 1)
})

it('PostHog gets named events, anonymous unless a user is known', async () => {
  const paid = record({ kind: 'event', name: 'cart.paid', payload: { items: 3 }, identity: { userId: 'u42' } })
  const { batch } = await bodyOf(createPostHogDrain, { apiKey: 'k' }, paid, record({ sessionId: 's1', $set: { admin: true } }))
  expect(batch).toMatchObject([
    { event: 'cart.paid', distinct_id: 'u42', uuid: paid.event.eventId, timestamp: paid.event.timestamp, properties: { items: 3, $geoip_disable: true } },
    { event: 'logbook_log', distinct_id: 's1', properties: { '$process_person_profile': false, 'fields.$set': { admin: true } } },
  ])
  expect([batch[0].properties.$process_person_profile, batch[1].properties.$set]).toEqual([undefined, undefined])
})

it('Datadog gets the level as its status, and no log too old to keep', async () => {
  expect(await bodyOf(createDatadogDrain, { apiKey: 'k', tags: { team: 'a,b' } }, request())).toMatchObject([
    { message: 'GET /users/1 503', status: 'error', service: 'shop', ddtags: 'env:test,version:3,team:a_b', trace_id: traceId, http: { status_code: 503 }, duration: 12_500_000, error: { kind: 'TypeError' }, usr: { id: 'u1' } },
  ])
  const drain = make(createDatadogDrain, { apiKey: 'k' })
  drain([record({ timestamp: new Date(Date.now() - 19 * 3_600_000).toISOString() }), record()])
  await drain.flush()
  expect(drain.stats()).toMatchObject({ delivered: 1, droppedBy: { rejected: 1 } })
})

it('Loki gets ids as metadata, never as labels', async () => {
  const options = { endpoint: 'a.test', user: '12', token: 'é', tenantId: 'team', labels: { region: 'eu' } }
  const { streams } = await bodyOf(createLokiDrain, options, request(), record(), record())
  expect(streams.map((each: any) => each.values.length)).toEqual([1, 2])
  expect([streams[0].stream, streams[0].values[0][2]]).toEqual([{ service_name: 'shop', environment: 'test', level: 'error', kind: 'request', region: 'eu' }, { trace_id: traceId, request_id: 'r1' }])
  expect(calls[0].headers).toMatchObject({ 'authorization': `Basic ${Buffer.from('12:é').toString('base64')}`, 'x-scope-orgid': 'team' })
  expect((await bodyOf(createLokiDrain, { ...options, structuredMetadata: false }, request())).streams[0].values[0]).toHaveLength(2)
  expect(() => make(createLokiDrain, { labels: { 'a.b': 'c' } })).toThrow(/labels/)
})

describe('Sentry', () => {
  const typesSent = () => calls.map(call => JSON.parse(call.body.split('\n')[1]).type)

  it('holds back the category that is limited, until the limit ends', async () => {
    vi.useFakeTimers({ toFake: ['Date'] })
    reply = () => new Response('', { headers: calls.length === 1 ? { 'x-sentry-rate-limits': '2.5:error:key, 900:unknown:org' } : {} })
    const drain = make(createSentryDrain, { dsn })
    await drain.send([record()])
    await expect(drain.send([request(), record()])).rejects.toMatchObject({ reason: 'rate_limited' })
    vi.setSystemTime(Date.now() + 2500)
    await drain.send([request()])
    expect(typesSent()).toEqual(['log', 'log', 'event'])
  })

  it('sends errors as logs when issues are off', async () => {
    await make(createSentryDrain, { dsn, issues: false }).send([request()])
    expect(typesSent()).toEqual(['log'])
  })

  it('reads the stacks of Firefox and Safari', async () => {
    await make(createSentryDrain, { dsn }).send([record({ kind: 'error', source: 'client', error: { name: 'Error', message: 'x', stack: 'pay@https://shop.test/@app/a.js:3:9\n@https://shop.test/b.js:1:2\nmap@[native code]' } })])
    expect(JSON.parse(calls[0].body.split('\n')[2])).toMatchObject({ platform: 'javascript', exception: { values: [{ stacktrace: { frames: [{ function: '?', lineno: 1 }, { function: 'pay', filename: 'https://shop.test/@app/a.js', lineno: 3, colno: 9 }] } }] } })
  })
})

it('the HTTP drain writes NDJSON, and moves a URL\'s credentials to a header', async () => {
  const batch = records(2)
  await make(createHttpDrain, { url: 'https://me:p%40ss@a.test/in?x=1', format: 'ndjson' }).send(batch)
  expect(calls).toMatchObject([{ url: 'https://a.test/in?x=1', headers: { 'authorization': `Basic ${btoa('me:p@ss')}`, 'content-type': 'application/x-ndjson' }, body: batch.map(({ event }) => `${JSON.stringify(event)}\n`).join('') }])
})
