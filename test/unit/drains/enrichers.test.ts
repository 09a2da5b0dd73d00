import { hostname } from 'node:os'
import { createGeoEnricher, createRequestSizeEnricher, createUserAgentEnricher } from 'nuxt-logbook/drains'
import { createHostEnricher } from 'nuxt-logbook/node'
import { expect, it } from 'vitest'

function enrich(enricher: (context: any) => void, headers?: object, event: any = {}, response?: object) {
  enricher({ event, headers, response })
  return event
}

it.each([
  ['Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0 Safari/537.36 Edg/126.0.1', 'Edge 126.0.1', 'Windows 10.0', 'desktop'],
  ['Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.5 Mobile/15E148 Safari/604.1', 'Safari 17.5', 'iOS 17.5', 'mobile'],
  ['Mozilla/5.0 (iPad; CPU OS 16_1 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) CriOS/120.0 Mobile/15E148 Safari/604.1', 'Chrome 120.0', 'iOS 16.1', 'tablet'],
  ['Mozilla/5.0 (Linux; Android 13; CUBOT X70) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/125.0 Mobile Safari/537.36', 'Chrome 125.0', 'Android 13', 'mobile'],
  ['Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0', 'Firefox 128.0', 'Linux', 'desktop'],
  ['Mozilla/5.0 (compatible; Googlebot/2.1)', '', '', 'bot'],
  ['something', '', '', 'unknown'],
])('reads the user agent %s', (raw, browser, os, type) => {
  const { userAgent } = enrich(createUserAgentEnricher(), { 'user-agent': raw })
  expect([userAgent.raw, ...[userAgent.browser, userAgent.os].map(part => Object.values(part ?? {}).join(' ')), userAgent.device.type]).toEqual([raw, browser, os, type])
})

it.each([
  [{ 'x-vercel-ip-country': 'BR', 'x-vercel-ip-city': 'S%C3%A3o%20Paulo', 'x-vercel-ip-latitude': '-23.5', 'x-vercel-ip-longitude': 'far' }, { country: 'BR', city: 'São Paulo', latitude: -23.5 }],
  [{ 'cf-ipcountry': 'CH', 'cf-ipcity': Buffer.from('Zürich').toString('latin1'), 'cf-region-code': 'ZH' }, { country: 'CH', city: 'Zürich', regionCode: 'ZH' }],
  [{ 'cloudfront-viewer-country': 'GH', 'cloudfront-viewer-longitude': '0', 'cloudfront-viewer-city': '100%' }, { country: 'GH', longitude: 0, city: '100%' }],
  [{ 'x-nf-geo': Buffer.from('{"city":"Köln","country":{"code":"DE"},"latitude":50.9}').toString('base64') }, { country: 'DE', city: 'Köln', latitude: 50.9 }],
  [{ 'x-nf-geo': '!' }, undefined],
  [{ 'cf-ipcountry': 'XX' }, undefined],
  [undefined, undefined],
])('reads the place from %o', (headers, geo) => {
  expect(enrich(createGeoEnricher(), headers).geo).toEqual(geo)
})

it('gives sizes to request records alone', () => {
  const sizes = (kind: string, length: string) => enrich(createRequestSizeEnricher(), { 'content-length': length }, { kind }, { headers: { 'content-length': '0' } }).requestSize
  expect([sizes('request', '12'), sizes('request', '-1'), sizes('log', '12')]).toEqual([{ requestBytes: 12, responseBytes: 0 }, { responseBytes: 0 }, undefined])
})

it('leaves what the app has set, unless told to overwrite', () => {
  const headers = { 'cf-ipcountry': 'CH', 'cf-ipcity': 'Bern' }
  expect(enrich(createGeoEnricher(), headers, { geo: { city: 'Mine' } }).geo).toEqual({ country: 'CH', city: 'Mine' })
  expect(enrich(createGeoEnricher(), headers, { geo: 'mine' }).geo).toBe('mine')
  expect(enrich(createGeoEnricher({ overwrite: true }), headers, { geo: 'mine' }).geo).toEqual({ country: 'CH', city: 'Bern' })
})

it('names the host and process on the server\'s records, not on the browser\'s', () => {
  expect(enrich(createHostEnricher())).toMatchObject({ host: { name: hostname() }, process: { pid: process.pid, runtime: `node ${process.versions.node}` } })
  expect(enrich(createHostEnricher(), {}, { source: 'client' })).toEqual({ source: 'client' })
})
