import { initLogger, type InitLoggerOptions } from 'nuxt-logbook/core'

/** Starts logging afresh, and returns the list that its records land in. */
export function gatherRecords(options: InitLoggerOptions = {}) {
  const records: any[] = []
  initLogger({ console: false, level: 'info', drain: ({ event }) => records.push(event), ...options })
  return records
}
