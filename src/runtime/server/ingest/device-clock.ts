import { DAY_MS } from '../../core/values/units'
import { ExpiringMap } from '../http/expiring-map'

/** A difference this small may be the network's delay, so the device's clock is believed. */
const TOLERANCE_MS = 5000
const OLDEST_MS = 30 * DAY_MS

const offsets = new ExpiringMap<number>(30 * 60_000, 20_000)

/** How far a device's clock is behind ours. A session keeps one offset, so that jitter cannot reorder its batches. */
export function clockOffset(sentAt: number | undefined, sessionId: string | undefined, now: number): number {
  if (sentAt === undefined) return 0
  const measured = now - sentAt
  const known = (sessionId && offsets.get(sessionId)) || 0
  if (Math.abs(measured - known) <= TOLERANCE_MS) return known
  if (sessionId) offsets.set(sessionId, measured)
  return measured
}

/** When an item happened, by our clock. A time in the future or the distant past is taken as now. */
export function correctTime(deviceTime: number, offset: number, now: number): number {
  const time = deviceTime + offset
  return time > now + TOLERANCE_MS || time < now - OLDEST_MS ? now : time
}
