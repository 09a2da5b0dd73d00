import { ExpiringMap } from '../http/expiring-map'
import { Refusal } from '../http/refusal'

const WINDOW_MS = 60_000
const MAX_ADDRESSES = 50_000

/** Charges an address for `count` items and returns how many of them may pass. It throws when the client should wait. */
export type RateLimit = (address: string, count: number) => number

export function createRateLimit(itemsPerMinute: number | false): RateLimit {
  if (itemsPerMinute === false) return (_address, count) => count
  const windows = new ExpiringMap<{ endsAt: number, used: number }>(WINDOW_MS, MAX_ADDRESSES)
  return (address, count) => {
    const now = Date.now()
    let window = windows.get(address)
    if (!window || window.endsAt <= now) windows.set(address, window = { endsAt: now + WINDOW_MS, used: 0 })
    // A batch larger than a whole minute's allowance could never pass, so a fresh window takes what it can of it.
    if (window.used > 0 && window.used + Math.max(count, 1) > itemsPerMinute) {
      throw new Refusal(429, 'rate_limited', `This address has sent its ${itemsPerMinute} items for the minute. The limit is logbook.ingest.rateLimit.`, Math.ceil((window.endsAt - now) / 1000))
    }
    window.used += count
    return Math.min(count, itemsPerMinute)
  }
}
