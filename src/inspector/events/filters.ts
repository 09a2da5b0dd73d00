import { address, type Params } from '../navigation'
import { currentRange } from '../parts/time-range'

/** Filters that links set, and that have no control of their own. */
export const LINKED_FILTERS = ['name', 'method', 'route', 'traceId', 'requestId', 'target']
export const FILTERS = ['q', 'kind', 'level', 'source', ...LINKED_FILTERS]

/** The filters in the address, as the API takes them. */
export function currentFilters(): Params {
  return { ...Object.fromEntries(FILTERS.map(key => [key, address.value.params[key]])), ...currentRange() }
}
