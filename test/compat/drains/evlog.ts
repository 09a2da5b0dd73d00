import { expect, it, onTestFinished } from 'vitest'
import { startApp } from '../../support/server'
import { startSink } from '../../unit/drains/sink'

it('runs evlog\'s adapters and enrichers unchanged, on their hooks, on ours, and in our pipeline', async () => {
  const sink = await startSink(() => ({ status: 200, body: '{}' }))
  const app = await startApp('test/compat/drains/app', { SINK: sink.url })
  onTestFinished(() => app.stop())
  const traceId = '9c1e5a7b3d2f4e60a8b1c2d3e4f50617'
  const headers = { 'user-agent': 'Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0', 'cf-ipcountry': 'CH', 'traceparent': `00-${traceId}-00f067aa0ba902b7-01` }
  await app.fetch('/order', { method: 'POST', body: 'four', headers })
  await app.stop('SIGTERM')

  const bodiesAt = (path: string) => sink.requests.filter(({ url }) => url.split('?')[0] === path).map(({ text }) => JSON.parse(text))
  const request = expect.objectContaining({
    path: '/order', status: 200, service: 'shop', cart: { items: 3 }, traceId,
    userAgent: expect.objectContaining({ browser: { name: 'Firefox', version: '128.0' } }),
    geo: expect.objectContaining({ country: 'CH' }),
    requestSize: expect.objectContaining({ requestBytes: 4 }),
  })
  expect(bodiesAt('/v1/datasets/direct/ingest').flat()).toContainEqual(request)
  expect(bodiesAt('/v1/datasets/piped/ingest')).toEqual([[expect.objectContaining({ message: 'Server started' }), request]])
  expect(bodiesAt('/v1/logs').flatMap(body => body.resourceLogs[0].scopeLogs[0].logRecords)).toContainEqual(expect.objectContaining({ traceId, severityNumber: 9 }))
  expect(JSON.stringify(sink.requests)).not.toContain('CANARY')
  expect(app.output()).not.toMatch(/\[(?:logbook|evlog)/)
})

it('leaves evlog\'s hooks to evlog where its module is installed', async () => {
  const app = await startApp('test/compat/drains/beside-evlog')
  onTestFinished(() => app.stop())
  await app.fetch('/order')
  await app.waitFor({ kind: 'request', path: '/order' })
  await app.stop('SIGTERM')
  expect(app.find(line => 'isOurs' in line)).toEqual([{ drained: '/order', isOurs: false }])
})
