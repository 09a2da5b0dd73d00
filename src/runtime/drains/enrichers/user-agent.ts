import type { Fields } from '../../core/values/fields'
import { defineEnricher, type Enricher, type EnricherOptions } from './enricher'

const MAX_LENGTH = 512
const BOT = /(?<!cu)bot\b|crawler|spider|slurp|headless|lighthouse|facebookexternalhit|^(?:curl|wget|python|go-http|okhttp|axios|node|undici|java)/i

// Most specific first: nearly every browser also claims to be Chrome or Safari.
const BROWSERS: [string, RegExp][] = [
  ['Edge', /Edg(?:e|A|iOS)?\/([\d.]+)/],
  ['Opera', /OP[RT]\/([\d.]+)/],
  ['Samsung Internet', /SamsungBrowser\/([\d.]+)/],
  ['Firefox', /(?:Firefox|FxiOS)\/([\d.]+)/],
  ['Chrome', /(?:Chrome|CriOS)\/([\d.]+)/],
  ['Safari', /Version\/([\d.]+) .*Safari/],
]

const SYSTEMS: [string, RegExp][] = [
  ['Windows', /Windows NT ([\d.]+)/],
  ['iOS', /(?:iPhone|CPU) OS ([\d_]+)/],
  ['Android', /Android ?([\d.]*)/],
  ['ChromeOS', /CrOS/],
  ['macOS', /Mac OS X ?([\d_.]*)/],
  ['Linux', /Linux/],
]

function identify(raw: string, candidates: [string, RegExp][]): Fields | undefined {
  for (const [name, pattern] of candidates) {
    const match = pattern.exec(raw)
    if (match) return match[1] ? { name, version: match[1].replaceAll('_', '.') } : { name }
  }
}

function deviceType(raw: string): string {
  if (BOT.test(raw)) return 'bot'
  if (/iPad|Tablet/.test(raw)) return 'tablet'
  if (/Mobi|iPhone/.test(raw)) return 'mobile'
  if (raw.includes('Android')) return 'tablet'
  return /Windows|Macintosh|X11/.test(raw) ? 'desktop' : 'unknown'
}

/** Adds `userAgent: { raw, browser, os, device }` to the records of a request, the browser's own included. */
export function createUserAgentEnricher(options: EnricherOptions = {}): Enricher {
  return defineEnricher('userAgent', options, ({ headers }) => {
    const raw = headers?.['user-agent']?.slice(0, MAX_LENGTH)
    return raw ? { raw, browser: identify(raw, BROWSERS), os: identify(raw, SYSTEMS), device: { type: deviceType(raw) } } : undefined
  })
}
