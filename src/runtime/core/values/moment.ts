import { DAY_MS } from './units'

const UNITS_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: DAY_MS }

/** `Date.parse` turns the 31st of February into a day in March. */
function isOnCalendar(day: string): boolean {
  return new Date(day).getUTCDate() === Number(day.slice(-2))
}

/** Unix milliseconds for an age such as `15m` or an ISO 8601 time, as a filter is given them. NaN for any other text. */
export function parseMoment(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)([smhd])$/.exec(text) ?? []
  if (unit) return Math.round(Date.now() - Number(amount) * UNITS_MS[unit]!)
  const [date, day] = /^\d{4}-\d\d(-\d\d)?(?=[T ]|$)/.exec(text) ?? []
  return date && (!day || isOnCalendar(date)) ? Date.parse(text) : Number.NaN
}
