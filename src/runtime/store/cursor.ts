import type { RecordPage } from './store'

/** A place in the order of records. `tie` orders those of one millisecond, in each engine's own way. */
export interface Position {
  time: number
  tie: string | number
}

/** A page is parsed and serialised on the app's own thread, so one of large records ends early. */
const MAX_PAGE_CHARACTERS = 2_000_000
const CURSOR = /^(\d{1,15})_(.*)$/s

export function isCursor(text: string): boolean {
  return CURSOR.test(text)
}

export function parseCursor(cursor: string): { time: number, tie: string } {
  const [, time, tie] = CURSOR.exec(cursor) ?? []
  if (tie === undefined) throw new TypeError('The cursor is not one that a page of records gave.')
  return { time: Number(time), tie }
}

/** `rows` holds up to one more than `limit`, which shows that another page follows. */
export function toPage(rows: (Position & { body: string })[], limit: number): RecordPage {
  let characters = 0
  const kept = rows.slice(0, limit).filter((row, place) => (characters += row.body.length) <= MAX_PAGE_CHARACTERS || place === 0)
  const events = kept.map(row => JSON.parse(row.body))
  const last = kept.at(-1)
  return last && rows.length > kept.length ? { events, cursor: `${last.time}_${last.tie}` } : { events }
}
