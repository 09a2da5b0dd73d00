import { isSafeId } from '../../core/records/ids'
import { ExpiringMap } from '../http/expiring-map'

const WINDOW_MS = 30 * 60_000
const MAX_IDS = 100_000

const seen = new ExpiringMap<true>(WINDOW_MS, MAX_IDS)

/** True for an id that this process took within the window: a retry of a batch whose answer was lost. */
export function isRepeat(id: unknown): boolean {
  return isSafeId(id) && seen.get(id) === true
}

export function remember(id: unknown): void {
  if (isSafeId(id)) seen.set(id, true)
}
