import type { LogbookRecord } from '../records/record'
import { wantsColors } from './colors'
import { printToConsole, stdoutWriter } from './stdout'
import { type Density, formatRecord } from './tree'

/** `json` is one line a record, for machines; the others are trees of rising density, for people. */
export type ConsoleFormat = 'json' | Density

export type Printer = (record: LogbookRecord, json: string) => void

/** `isWatched` is for the development server, whose worker has no terminal of its own to ask. */
export function createPrinter(format: ConsoleFormat, isWatched?: true): Printer {
  if (format === 'json') {
    const { write } = stdoutWriter()
    return (_record, json) => write(json)
  }
  const colors = wantsColors(isWatched)
  return record => printToConsole(formatRecord(record, format, colors))
}
