let formattedSecond = Number.NaN
let upToMilliseconds = ''
let formattedAt = Number.NaN
let formatted = ''

/** The time in ISO 8601. `toISOString` is slow enough to show in a profile, so it runs once a second. */
export function isoNow(): string {
  const now = Date.now()
  if (now === formattedAt) return formatted
  const milliseconds = now % 1000
  if (now - milliseconds !== formattedSecond) {
    formattedSecond = now - milliseconds
    upToMilliseconds = new Date(formattedSecond).toISOString().slice(0, -4)
  }
  formattedAt = now
  return formatted = `${upToMilliseconds}${String(milliseconds).padStart(3, '0')}Z`
}

/** Milliseconds since a reading of `performance.now()`, to two decimals. */
export function elapsedSince(start: number): number {
  return Math.round((performance.now() - start) * 100) / 100
}
