import { closeSync, fstatSync, mkdirSync, openSync, readSync } from 'node:fs'
import { dirname } from 'node:path'
import { performance } from 'node:perf_hooks'
import type { LogbookRecord } from '../core/records/record'
import { createLogParser } from '../node/log-files/log-parser'

const MAX_RECORDS = 100_000

export interface RecordFile {
  /** What was appended since the last `skip`, by timestamp. A browser's records arrive later than they happened. */
  read: () => LogbookRecord[]
  /** Forgets the records so far, and those that a browser has made and not yet sent. */
  skip: () => void
  /** False until a server has written to the file. */
  wasWritten: () => boolean
}

/** The time, even in a test that has faked `Date` and the global `performance`. */
function realNow(): number {
  return Math.floor(performance.timeOrigin + performance.now())
}

/** Follows a file of records from its present end. */
export function openRecordFile(path: string): RecordFile {
  const buffer = Buffer.alloc(64 * 1024)
  let records: LogbookRecord[] = []
  let since = realNow()
  const isLeftOver = ({ source, timestamp }: LogbookRecord): boolean => source === 'client' && Date.parse(timestamp) < since
  const parser = createLogParser(path, ({ record }) => record && !isLeftOver(record) && records.push(record))

  function withFile<Result>(work: (file: number, size: number) => Result): Result {
    const file = openSync(path, 'a+')
    try {
      return work(file, fstatSync(file).size)
    }
    finally {
      closeSync(file)
    }
  }

  mkdirSync(dirname(path), { recursive: true })
  let position = withFile((_file, size) => size)

  function read(): LogbookRecord[] {
    withFile((file, size) => {
      if (size < position) position = 0
      for (let length; (length = readSync(file, buffer, 0, buffer.length, position)); position += length) {
        parser.write(buffer.subarray(0, length))
        if (records.length > MAX_RECORDS) records.splice(0, records.length - MAX_RECORDS)
      }
    })
    return records.toSorted((a, b) => Date.parse(a.timestamp) - Date.parse(b.timestamp))
  }

  return {
    read,
    skip() {
      read()
      records = []
      since = realNow()
    },
    wasWritten: () => position > 0,
  }
}
