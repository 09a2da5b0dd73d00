import { valueAt } from '../../core/values/fields'
import { defineEnricher, type Enricher, type EnricherOptions } from './enricher'

type Place = Partial<Record<'country' | 'region' | 'regionCode' | 'city' | 'latitude' | 'longitude' | 'timezone', string>>

const MAX_LENGTH = 100

const CDN_HEADERS: Place[] = [
  { country: 'cf-ipcountry', region: 'cf-region', regionCode: 'cf-region-code', city: 'cf-ipcity', latitude: 'cf-iplatitude', longitude: 'cf-iplongitude', timezone: 'cf-timezone' },
  { country: 'cloudfront-viewer-country', region: 'cloudfront-viewer-country-region-name', regionCode: 'cloudfront-viewer-country-region', city: 'cloudfront-viewer-city', latitude: 'cloudfront-viewer-latitude', longitude: 'cloudfront-viewer-longitude', timezone: 'cloudfront-viewer-time-zone' },
  { country: 'x-vercel-ip-country', regionCode: 'x-vercel-ip-country-region', city: 'x-vercel-ip-city', latitude: 'x-vercel-ip-latitude', longitude: 'x-vercel-ip-longitude', timezone: 'x-vercel-ip-timezone' },
]

const NETLIFY_PATHS: Place = { country: 'country.code', region: 'subdivision.name', regionCode: 'subdivision.code', city: 'city', latitude: 'latitude', longitude: 'longitude', timezone: 'timezone' }

/** Some CDNs percent-encode, and some send UTF-8, which arrives as one character for each byte. */
function decode(text: string): string {
  try {
    return decodeURIComponent(text.replace(/[\x80-\xFF]/g, byte => `%${byte.charCodeAt(0).toString(16)}`))
  }
  catch {
    return text
  }
}

function readPlace(sources: Place, read: (source: string) => unknown): Place {
  return Object.fromEntries(Object.entries(sources).map(([part, source]) => [part, decode(String(read(source) ?? '')).slice(0, MAX_LENGTH) || undefined]))
}

function findPlace(headers: Record<string, string>): Place | undefined {
  const cdn = CDN_HEADERS.find(({ country }) => headers[country!])
  if (cdn) return readPlace(cdn, name => headers[name])
  if (!headers['x-nf-geo']) return undefined
  try {
    const netlify: unknown = JSON.parse(atob(headers['x-nf-geo']))
    return readPlace(NETLIFY_PATHS, path => valueAt(netlify, path.split('.')))
  }
  catch {
    return undefined
  }
}

function degrees(text: string | undefined, limit: number): number | undefined {
  return Math.abs(Number(text)) <= limit ? Number(text) : undefined
}

/** Adds `geo: { country, region, regionCode, city, latitude, longitude, timezone }` from the headers of Cloudflare, CloudFront, Vercel or Netlify. */
export function createGeoEnricher(options: EnricherOptions = {}): Enricher {
  return defineEnricher('geo', options, ({ headers }) => {
    const place = headers && findPlace(headers)
    // XX is Cloudflare's word for unknown.
    return place && { ...place, country: place.country === 'XX' ? undefined : place.country, latitude: degrees(place.latitude, 90), longitude: degrees(place.longitude, 180) }
  })
}
