import { closeSync, fstatSync, mkdirSync, openSync, readdirSync, readSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { messageOf, notify } from '../../core/records/notices'

export interface LogFileLayout {
  directory: string
  /** What comes before the date in each name. It may be empty. */
  stem: string
  extension: string
  rotate: 'day' | 'month' | 'year' | false
  maxSizePerFile: number
  maxFiles: number
  maxAgeMs: number
}

interface LogFile {
  period: string
  part: number
}

const PERIOD_LENGTHS = { day: 10, month: 7, year: 4 }
const PRUNE_EVERY_MS = 3_600_000
const NEWLINE = 10

function append(path: string, text: string): void {
  // Opened for each batch, so that a file that was moved or deleted is made again.
  const descriptor = openSync(path, 'a+')
  try {
    const { size } = fstatSync(descriptor)
    const last = Buffer.of(NEWLINE)
    if (size) readSync(descriptor, last, 0, 1, size - 1)
    // A crash or a full disk may have left half a line.
    writeFileSync(descriptor, last[0] === NEWLINE ? text : `\n${text}`)
  }
  finally {
    closeSync(descriptor)
  }
}

/** Returns the function that appends lines. Files are never renamed, so several processes can share them. */
export function createLogFiles({ directory, stem, extension, rotate, maxSizePerFile, maxFiles, maxAgeMs }: LogFileLayout): (lines: string[]) => void {
  let current: LogFile | undefined
  let pruneAt = 0

  const nameOf = ({ period, part }: LogFile): string => `${[stem, period].filter(Boolean).join('-')}${part ? `.${part}` : ''}${extension}`
  const pathOf = (file: LogFile): string => join(directory, nameOf(file))
  const periodAt = (time: number): string => rotate ? new Date(time).toISOString().slice(0, PERIOD_LENGTHS[rotate]) : ''

  /** The files that this layout could have written, newest first. No others are ever touched. */
  function listFiles(): LogFile[] {
    return readdirSync(directory).flatMap((name) => {
      const [, period = '', part = 0] = /^-?(\d{4}(?:-\d\d){0,2})?(?:\.(\d+))?/.exec(name.slice(stem.length))!
      const file = { period, part: Number(part) }
      return nameOf(file) === name && period.length === periodAt(0).length ? [file] : []
    }).sort((a, b) => b.period.localeCompare(a.period) || b.part - a.part)
  }

  function prune(active: LogFile): void {
    pruneAt = Date.now() + PRUNE_EVERY_MS
    try {
      listFiles().filter(file => nameOf(file) !== nameOf(active)).forEach((file, newer) => {
        const age = Date.now() - (statSync(pathOf(file), { throwIfNoEntry: false })?.mtimeMs ?? 0)
        if (newer + 1 >= maxFiles || age > maxAgeMs) rmSync(pathOf(file), { force: true })
      })
    }
    catch (error) {
      notify(`prune:${directory}`, `Old log files could not be removed: ${messageOf(error)}`)
    }
  }

  return (lines) => {
    mkdirSync(directory, { recursive: true })
    const before = current
    const period = periodAt(Date.now())
    // With a size limit, another process may have begun a later part.
    if (maxSizePerFile < Infinity) current = listFiles().find(file => file.period === period)
    if (current?.period !== period) current = { period, part: 0 }
    let size = maxSizePerFile < Infinity ? statSync(pathOf(current), { throwIfNoEntry: false })?.size ?? 0 : 0
    let text = ''
    for (const line of lines) {
      const bytes = Buffer.byteLength(line) + 1
      if (size && size + bytes > maxSizePerFile) {
        if (text) append(pathOf(current), text)
        current = { period, part: current.part + 1 }
        text = ''
        size = 0
      }
      text += `${line}\n`
      size += bytes
    }
    append(pathOf(current), text)
    const hasRotated = !before || nameOf(before) !== nameOf(current)
    if (Math.min(maxFiles, maxAgeMs) < Infinity && (hasRotated || Date.now() > pruneAt)) prune(current)
  }
}
