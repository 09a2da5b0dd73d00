import { JsonLogsSerializer } from '@opentelemetry/otlp-transformer'
import { resourceFromAttributes } from '@opentelemetry/resources'
import * as sentry from '@sentry/core'
import { nodeStackLineParser } from '@sentry/core/server'
import { createOTLPDrain, createSentryDrain } from 'nuxt-logbook/drains'
import { describe, expect, it } from 'vitest'
import { record, startSink } from '../../unit/drains/sink'

const traceId = '9c1e5a7b3d2f4e60a8b1c2d3e4f50617'
const spanId = '00f067aa0ba902b7'
const timestamp = '2026-09-21T14:13:20.123Z'

describe('OTLP', () => {
  /** Evens out what the protocol leaves open: the order of attributes, zero values, and int64 as a number or a string. */
  function normalise(json: string) {
    return JSON.parse(json, (key, value) => {
      if (key === 'attributes') return value.length ? value.sort((a: any, b: any) => a.key.localeCompare(b.key)) : undefined
      return key === 'droppedAttributesCount' && !value ? undefined : key === 'intValue' ? String(value) : value
    })
  }

  const payload = { sku: 'KB-€', quantity: 2, price: 9.5, gift: false, note: null, tags: ['a', 1, { deep: [] }] }

  it.each([
    ['an event', { kind: 'event', name: 'cart.paid', payload }, { severityNumber: 9, severityText: 'info', eventName: 'cart.paid', body: 'cart.paid', attributes: { kind: 'event', name: 'cart.paid', payload } }],
    ['a log', { level: 'warn', message: 'low stock', left: -3 }, { severityNumber: 13, severityText: 'warn', body: 'low stock', attributes: { kind: 'log', left: -3 } }],
    [
      'a failed request',
      { kind: 'request', level: 'error', method: 'POST', path: '/users/1', route: '/users/:id', status: 500, durationMs: 1.25, traceId, spanId, user: { id: 'u1' }, error: { name: 'TypeError', message: 'no', stack: 'at f', code: 'E1' } },
      { severityNumber: 17, severityText: 'error', body: 'POST /users/1 500', spanContext: { traceId, spanId }, attributes: {
        'kind': 'request', 'durationMs': 1.25, 'user': { id: 'u1' }, 'user.id': 'u1', 'error': { code: 'E1' }, 'error.type': 'TypeError',
        'http.request.method': 'POST', 'url.path': '/users/1', 'url.scheme': 'https', 'http.route': '/users/:id', 'http.response.status_code': 500,
        'server.address': 'shop.test', 'server.port': 8443, 'user_agent.original': 'curl/8',
        'exception.type': 'TypeError', 'exception.message': 'no', 'exception.stacktrace': 'at f',
      } },
    ],
  ])('writes %s as the official serialiser does', async (_name, fields, expected) => {
    const sink = await startSink(() => ({ status: 200 }))
    const headers = { 'host': 'shop.test:8443', 'user-agent': 'curl/8', 'x-forwarded-proto': 'https' }
    await createOTLPDrain({ endpoint: sink.url }).send([{ ...record({ eventId: 'id-1', timestamp, version: '3', ...fields }), headers }])
    const hrTime = [Math.floor(Date.parse(timestamp) / 1000), 123_000_000]
    const official = JsonLogsSerializer.serializeRequest([{
      ...expected, hrTime, hrTimeObserved: hrTime, droppedAttributesCount: 0, instrumentationScope: { name: 'nuxt-logbook' },
      attributes: { ...expected.attributes, 'source': 'server', 'log.record.uid': 'id-1' },
      resource: resourceFromAttributes({ 'service.name': 'shop', 'service.version': '3', 'deployment.environment.name': 'test' }),
    } as any])
    expect(normalise(sink.requests[0].text)).toEqual(normalise(new TextDecoder().decode(official)))
  })
})

describe('Sentry', () => {
  async function send(...batch: any[]) {
    const sink = await startSink(() => ({ status: 200 }))
    const dsn = `${sink.url.replace('//', '//public@')}/prefix/42`
    await createSentryDrain({ dsn }).send(batch)
    expect(sink.url + sink.requests[0].url).toBe(sentry.getEnvelopeEndpointWithUrlEncodedAuth(sentry.makeDsn(dsn)!).split('?')[0])
    return sink.requests.map(({ text }) => sentry.parseEnvelope(new TextEncoder().encode(text)) as any)
  }

  it('writes logs that Sentry\'s parser reads', async () => {
    const envelopes = await send(...Array.from({ length: 101 }, () => record({ timestamp, traceId, message: 'two\nlines €', cart: { items: 3, total: 9.5 } })))
    expect(envelopes.map(([, [[header, payload]]]) => [header.type, header.item_count, payload.items.length])).toEqual([['log', 100, 100], ['log', 1, 1]])
    expect(envelopes[1][1][0][1].items).toMatchObject([{
      timestamp: Date.parse(timestamp) / 1000, trace_id: traceId, level: 'info', body: 'two\nlines €',
      attributes: { 'cart.items': { value: 3, type: 'integer' }, 'cart.total': { value: 9.5, type: 'double' }, 'sentry.environment': { value: 'test', type: 'string' } },
    }])
  })

  it('writes an error with its cause first, and the frames that Sentry\'s own stack parser finds', async () => {
    function chargeCard() {
      return new TypeError('declined')
    }
    const [cause, thrown] = [chargeCard(), new Error('checkout failed')]
    const described = ({ name, message, stack }: Error) => ({ name, message, stack })
    const [[header, [[item, event]]]] = await send(record({ kind: 'error', level: 'warn', traceId, spanId, error: { ...described(thrown), cause: described(cause) } }))
    expect([item.type, header.event_id]).toEqual(['event', event.event_id])
    expect(event).toMatchObject({ level: 'warning', platform: 'node', contexts: { trace: { trace_id: traceId, span_id: spanId } }, exception: { values: [{ type: 'TypeError', value: 'declined' }, { type: 'Error', value: 'checkout failed' }] } })
    const place = ({ filename, lineno, colno, in_app }: any) => ({ filename, lineno, colno, in_app })
    const { frames } = event.exception.values[0].stacktrace
    expect(frames.map(place)).toEqual(sentry.createStackParser(nodeStackLineParser())(cause.stack!, 1).filter(frame => frame.lineno).map(place))
    expect(frames.at(-1)).toMatchObject({ function: 'chargeCard', in_app: true })
  })
})
