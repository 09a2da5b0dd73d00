import type { RouteSummary } from '../../runtime/store/store'
import { formatCount, formatDuration, formatPercent } from '../format'

interface Column {
  key: string
  title: string
  value: (route: RouteSummary) => number
  format: (value: number) => string
  /** The class of a value above zero. */
  tone?: string
  isMinor?: boolean
}

export const COLUMNS: Column[] = [
  { key: 'count', title: 'Requests', value: route => route.count, format: formatCount },
  { key: 'refused', title: '4xx', value: route => route.clientErrors / route.count, format: formatPercent, tone: 'warn', isMinor: true },
  { key: 'errors', title: 'Errors', value: route => route.errors / route.count, format: formatPercent, tone: 'bad' },
  { key: 'p50', title: 'p50', value: route => route.p50, format: formatDuration },
  { key: 'p95', title: 'p95', value: route => route.p95, format: formatDuration },
]
