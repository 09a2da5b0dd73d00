import { entriesIn, type LogEntry } from './entries'
import { findJsonValues } from './json-values'
import { type ByteSink, splitLines } from './lines'

/** Turns the bytes of one log into entries, and keeps count of what it had to skip. */
export interface LogParser extends ByteSink {
  /** Why the log is of no use, if it held no entry. */
  problem: () => string | undefined
  /** What was skipped or garbled, if anything. */
  warnings: () => string[]
}

const LINES_NAMED = 5
const SAMPLE_LENGTH = 60

function describeUselessLog(sample: string | undefined, isSampleJson: boolean): string {
  if (sample === undefined) return 'is empty.'
  // eslint-disable-next-line no-control-regex -- they mark a binary file
  if (/[\u0001-\u0008\u000E-\u001A]/.test(sample)) return 'is not a text file.'
  if (/\d\d:\d\d:\d\d\.\d{3}\S* \S*(?:TRACE|DEBUG|INFO|WARN|ERROR|FATAL)/.test(sample)) return 'holds the development tree, not JSON lines. Run the app with NUXT_LOGBOOK_CONSOLE=json.'
  if (isSampleJson) return `holds JSON that is neither a record nor a tally, whose counts are all numbers: ${sample}`
  if (sample.startsWith('{')) return 'is not valid JSON. It was cut short, or holds a comment, a comma too many or a bare word such as NaN.'
  return `holds no records or counts that can be read. It should be JSON, one record a line, but it begins: ${sample}`
}

export function createLogParser(label: string, onEntry: (entry: LogEntry) => void): LogParser {
  const skippedLines: number[] = []
  let skipped = 0
  let usable = 0
  let lineNumber = 0
  let garbledLine: number | undefined
  let sample: string | undefined
  let isSampleJson = false

  function skip(number: number, text: string): void {
    if (skipped++ < LINES_NAMED) skippedLines.push(number)
    if (sample === undefined || (!usable && /^\S*\d\d:\d\d:\d\d\.\d{3}/.test(text))) sample = text.slice(0, SAMPLE_LENGTH)
  }

  const values = findJsonValues({
    onUnreadable: skip,
    onValue(value, number) {
      const entries = entriesIn(value)
      usable += entries.length
      if (entries.length) return entries.forEach(entry => onEntry(entry))
      isSampleJson ||= sample === undefined
      skip(number, sample ?? JSON.stringify(value))
    },
  })
  const lines = splitLines(label, (line) => {
    lineNumber++
    if (line?.includes('\uFFFD')) garbledLine ??= lineNumber
    values.write(line)
  })

  return {
    write: lines.write,
    end() {
      lines.end()
      values.end()
    },
    problem: () => usable ? undefined : `${label} ${describeUselessLog(sample, isSampleJson)}`,
    warnings: () => [
      ...skipped ? [`${label}: skipped ${skipped} ${skipped === 1 ? 'line' : 'lines'} that could not be read (line ${skippedLines.join(', ')}${skipped > LINES_NAMED ? ', …' : ''}).`] : [],
      ...garbledLine ? [`${label}: line ${garbledLine} has characters that could not be decoded, so names and values there may be wrong. Save the file as UTF-8.`] : [],
    ],
  }
}
