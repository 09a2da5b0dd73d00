const AGE_UNITS: [milliseconds: number, name: string][] = [[86_400_000, 'd'], [3_600_000, 'h'], [60_000, 'min'], [1000, 's']]

export function formatCount(count: number): string {
  return Math.round(count).toLocaleString('en')
}

export function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${Math.round(count) === 1 ? '' : 's'}`
}

export function formatPercent(share: number): string {
  return share > 0 && share < 0.001 ? '<0.1%' : `${Number((share * 100).toFixed(1))}%`
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds >= 60_000) return `${Number((milliseconds / 60_000).toFixed(1))} min`
  return milliseconds >= 1000 ? `${Number((milliseconds / 1000).toFixed(2))} s` : `${Number(milliseconds.toFixed(milliseconds < 10 ? 1 : 0))} ms`
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(bytes, 1)) / 10))
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${['B', 'KB', 'MB', 'GB', 'TB'][power]}`
}

export function formatDay(time: string | number): string {
  return new Date(time).toLocaleDateString('en', { month: 'short', day: 'numeric' })
}

export function formatClock(time: string | number): string {
  return new Date(time).toTimeString().slice(0, 8)
}

export function formatMoment(time: string | number): string {
  return `${formatDay(time)}, ${formatClock(time)}`
}

/** To the millisecond for today, and with the day for any other. */
export function formatTime(time: string): string {
  const date = new Date(time)
  return date.toDateString() === new Date().toDateString() ? `${formatClock(time)}.${String(date.getMilliseconds()).padStart(3, '0')}` : `${formatDay(time)} ${formatClock(time).slice(0, 5)}`
}

export function formatAge(time: string | number): string {
  const age = Date.now() - new Date(time).getTime()
  const [size, unit] = AGE_UNITS.find(([size]) => age >= size) ?? []
  return size && age >= 5000 ? `${Math.floor(age / size)} ${unit} ago` : 'just now'
}

/** Any value as one line of text. A record's fields may hold anything. */
export function asText(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value) ?? ''
}
