import { getRequestHeader, type H3Event } from 'h3'
import { isSameOrigin } from '../../http/origin'
import { Denial } from '../denial'

const IP_ADDRESS = /^(?:\d+\.){3}\d+$|^\[.*\]$/

function isAllowedHost(host: string, allowedHosts: string[]): boolean {
  const name = URL.canParse(`http://${host}`) ? new URL(`http://${host}`).hostname : ''
  return IP_ADDRESS.test(name) || ['.localhost', ...allowedHosts].some(allowed => allowed.startsWith('.') ? `.${name}`.endsWith(allowed.toLowerCase()) : name === allowed.toLowerCase())
}

/** Development asks for no token, and any site can point a name of its own at this machine. So the name must be one that we know. */
export function requireAllowedHost(event: H3Event, allowedHosts: string[]): void {
  const hosts = ['host', 'x-forwarded-host'].flatMap(header => getRequestHeader(event, header)?.split(',') ?? []).map(host => host.trim())
  const stranger = hosts.find(host => !isAllowedHost(host, allowedHosts))
  if (stranger !== undefined) throw new Denial(403, `The inspector does not answer to the host ${stranger.slice(0, 200)}. Add its name to logbook.inspector.allowedHosts.`)
}

/** A link from another site may lead here, since that site cannot read what it opens. */
export function requireOwnOrigin(event: H3Event): void {
  const isLink = event.method === 'GET' && getRequestHeader(event, 'sec-fetch-mode') === 'navigate'
  if (!isLink && !isSameOrigin(event)) throw new Denial(403, 'The inspector answers only pages of its own origin.')
}
