import { getRequestHeader, type H3Event } from 'h3'

const PRIVATE_ADDRESS = /^(?:(?:10|127)\.|192\.168\.|169\.254\.|172\.(?:1[6-9]|2\d|3[01])\.|100\.(?:6[4-9]|[7-9]\d|1[01]\d|12[0-7])\.|::1$|f[cd][\da-f]{2}:|fe[89ab][\da-f]:)/
const MAX_ADDRESS_LENGTH = 64

/** Drops a port, brackets, and the prefix of an IPv4 address that a dual-stack socket reports. */
function bare(address: string): string {
  return address.trim().toLowerCase().slice(0, MAX_ADDRESS_LENGTH).replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2').replace(/^::ffff:(?=\d+\.)/, '')
}

/** One subscriber holds a whole IPv6 /64. */
function network(address: string): string {
  if (!address.includes(':')) return address
  const [head = [], tail = []] = address.split('::').map(half => half.split(':').filter(Boolean))
  const zeros = Array.from({ length: Math.max(0, 8 - head.length - tail.length) }, () => '0')
  return [...head, ...zeros, ...tail].slice(0, 4).map(group => Number.parseInt(group, 16).toString(16)).join(':')
}

/**
 * The address to hold to the rate limit. Each proxy appends the peer that it saw to `X-Forwarded-For`,
 * so the last public address is the one that no client could have chosen.
 */
export function clientAddress(event: H3Event): string {
  const peer = event.context.cloudflare ? getRequestHeader(event, 'cf-connecting-ip') : event.node.req.socket?.remoteAddress
  const forwarded = (getRequestHeader(event, 'x-forwarded-for') ?? getRequestHeader(event, 'x-real-ip') ?? '').split(',')
  const hops = [...forwarded, peer ?? ''].map(bare).filter(Boolean)
  return network(hops.findLast(address => !PRIVATE_ADDRESS.test(address)) ?? hops[0] ?? 'unknown')
}
