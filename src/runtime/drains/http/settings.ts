import { readEnv } from '../../core/host-process'
import { DeliveryError } from '../pipeline/delivery-error'

/** The argument if there is one, else the first of the variables that is set, each tried with `NUXT_` in front and then bare. */
export function setting(given: string | undefined, ...variables: string[]): string | undefined {
  return (given || variables.flatMap(variable => [readEnv(`NUXT_${variable}`), readEnv(variable)]).find(Boolean))?.trim() || undefined
}

export function misconfigured(message: string): DeliveryError {
  return new DeliveryError(message, { reason: 'not_configured' })
}

/** Reads settings that a drain cannot do without, and names all that are missing in one message. */
export function required<Option extends string>(wanted: Record<Option, [given: string | undefined, variable: string, ...aliases: string[]]>): Record<Option, string> {
  const found = Object.entries<[string | undefined, string, ...string[]]>(wanted).map(([option, sources]) => ({ option, variable: sources[1], value: setting(...sources) }))
  const missing = found.filter(({ value }) => !value)
  if (missing.length) throw misconfigured(`Set ${missing.map(({ variable }) => `NUXT_${variable}`).join(' and ')}, or pass ${missing.map(({ option }) => `\`${option}\``).join(' and ')}.`)
  return Object.fromEntries(found.map(({ option, value }) => [option, value])) as Record<Option, string>
}

/** Parses an address. A bare host name is taken as https. */
export function parseUrl(address: string, option: string): URL {
  const absolute = /^[a-z][\w+.-]*:\/\//i.test(address) || address.startsWith('/') ? address : `https://${address}`
  if (!/^https?:/i.test(absolute) || !URL.canParse(absolute)) throw misconfigured(`\`${option}\` must be an http or https URL.`)
  return new URL(absolute)
}

/** Adds `path` to a base address, unless it ends that way already. */
export function withPath(address: string, path: string, option: string): string {
  const url = parseUrl(address, option)
  const base = url.pathname.replace(/\/+$/, '')
  const bare = path.replace(/\/$/, '')
  url.pathname = (base.endsWith(bare) ? base.slice(0, -bare.length) : base) + path
  return url.href
}
