import { read } from '../api'
import { formatCount } from '../format'
import type { Params } from '../navigation'

const MAX_RECORDS = 100_000
const MAX_CHARACTERS = 200_000_000

/** Saves every record that matches as JSONL, newest first. Resolves with a warning if it had to stop short. */
export async function exportRecords(filters: Params): Promise<string | undefined> {
  const parts: string[] = []
  let cursor: string | undefined
  let count = 0
  let characters = 0
  do {
    const page = await read('events', { ...filters, cursor, limit: '1000' })
    const lines = page.events.map(record => `${JSON.stringify(record)}\n`).join('')
    parts.push(lines)
    count += page.events.length
    characters += lines.length
    cursor = page.cursor
  } while (cursor && count < MAX_RECORDS && characters < MAX_CHARACTERS)

  const href = URL.createObjectURL(new Blob(parts, { type: 'application/x-ndjson' }))
  Object.assign(document.createElement('a'), { href, download: `logbook-${new Date().toISOString().slice(0, 19).replaceAll(':', '')}.jsonl` }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
  return cursor && `The export holds the newest ${formatCount(count)} records. Narrow the time range to get the rest.`
}
