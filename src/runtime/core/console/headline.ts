import type { Level } from '../records/levels'
import type { LogbookRecord } from '../records/record'
import type { Color, Paint } from './colors'
import { printable } from './printable'

const LEVEL_COLORS: Record<Level, Color> = { trace: 'dim', debug: 'blue', info: 'green', warn: 'yellow', error: 'red', fatal: 'magenta' }

/** The keys that the headline of each kind already shows. */
export const HEADLINE_KEYS: Record<string, string[]> = {
  request: ['method', 'path', 'status', 'durationMs', 'outcome', 'slow'],
  task: ['name', 'durationMs', 'outcome', 'slow'],
  event: ['name'],
  log: ['tag', 'message'],
}

function text(value: unknown): string {
  return printable(typeof value === 'object' ? JSON.stringify(value) : String(value ?? ''))
}

export function formatDuration(milliseconds: number): string {
  return milliseconds >= 1000 ? `${(milliseconds / 1000).toFixed(2)}s` : `${milliseconds < 10 ? milliseconds.toFixed(1) : Math.round(milliseconds)}ms`
}

function timeOfDay(timestamp: string): string {
  const time = new Date(timestamp)
  return Number.isNaN(time.getTime()) ? '--:--:--.---' : `${time.toTimeString().slice(0, 8)}.${String(time.getMilliseconds()).padStart(3, '0')}`
}

function ending(record: LogbookRecord, paint: Paint): string[] {
  return [
    typeof record.durationMs === 'number' ? paint('dim', `in ${formatDuration(record.durationMs)}`) : '',
    record.slow ? paint('yellow', 'slow') : '',
    record.outcome === 'aborted' ? paint('yellow', 'aborted') : '',
  ]
}

function subject(record: LogbookRecord, paint: Paint, color: Color): string[] {
  switch (record.kind) {
    case 'request':
      return [paint('bold', `${text(record.method)} ${text(record.path)}`), paint(color, text(record.status)), ...ending(record, paint)]
    case 'task':
      return ['task', paint('bold', text(record.name)), ...ending(record, paint)]
    case 'event':
      return ['event', paint('cyan', text(record.name))]
    case 'audit':
      return ['audit', paint('magenta', text(record.audit?.action))]
    case 'error':
      return [paint('red', text(record.error?.message))]
    default:
      return [record.tag ? paint('cyan', `[${text(record.tag)}]`) : '', text(record.message)]
  }
}

export function formatHeadline(record: LogbookRecord, paint: Paint): string {
  const color = Object.hasOwn(LEVEL_COLORS, record.level) ? LEVEL_COLORS[record.level] : 'dim'
  const origin = `[${text(record.service)}${record.source === 'client' ? ' browser' : ''}]`
  const parts = [paint('dim', timeOfDay(record.timestamp)), paint(color, text(record.level).toUpperCase().padEnd(5)), paint('dim', origin)]
  return [...parts, ...subject(record, paint, color)].filter(Boolean).join(' ')
}
