import { address } from '../navigation'

export const RANGES: Record<string, string> = { '15m': 'Last 15 minutes', '1h': 'Last hour', '6h': 'Last 6 hours', '24h': 'Last 24 hours', '7d': 'Last 7 days', 'all': 'All time' }
export const DEFAULT_RANGE = '1h'

/** The range in the address, as the API takes it. */
export function currentRange(): { since?: string, until?: string } {
  const { since = DEFAULT_RANGE, until } = address.value.params
  return { since: since === 'all' ? undefined : since, until }
}
