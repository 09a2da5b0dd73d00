import { randomUUID } from 'node:crypto'
import { rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
// Not the global one, which a test may have faked.
import { setTimeout as sleep } from 'node:timers/promises'
import { formatRecord } from '../core/console/tree'
import type { LogbookRecord } from '../core/records/record'
import { RECORDS_VARIABLE } from '../node/log-files/test-taps'
import { describeDifferences, describeSequences, failure, listed, show } from './failures'
import { differencesBetween, type Expected, followsSequence, type SequenceMatchOptions } from './matching'
import { openRecordFile } from './record-file'

/** An event's name, the parts that a record must have, or a test of your own. */
export type RecordFilter = string | Expected<LogbookRecord> | ((record: LogbookRecord) => boolean)

/** How long to wait. */
export interface WaitOptions {
  timeoutMs?: number
}

/** What `watchRecords` takes. `timeoutMs` is the default of every wait, and is 4,000 unless set. */
export interface WatchRecordsOptions extends WaitOptions {
  /** The file that the server has in `LOGBOOK_RECORDS_FILE`. By default a temporary one, which `env` names. */
  file?: string
}

/** The records of a running server and of its browsers, as its drains get them. */
export interface RecordWatcher {
  /** The variables to start the server with. */
  env: Record<string, string>
  /** The records that have arrived, in the order in which they happened. */
  all: (filter?: RecordFilter) => LogbookRecord[]
  /** Resolves with the first matching record, and rejects if none arrives in time. */
  waitFor: (filter: RecordFilter, options?: WaitOptions) => Promise<LogbookRecord>
  /** Resolves with the matching records, once there are at least `count`. */
  waitForCount: (filter: RecordFilter, count: number, options?: WaitOptions) => Promise<LogbookRecord[]>
  /** Waits until the catalog events so far are these, in this order. Built-in events count only if named. */
  expectSequence: (expected: readonly string[], options?: SequenceMatchOptions & WaitOptions) => Promise<void>
  /** Rejects if a record matches, now or within `timeoutMs`. That is 1,500 here, which outlasts a browser's batch. */
  never: (filter: RecordFilter, options?: WaitOptions) => Promise<void>
  /** Forgets the records so far, those still waiting in a browser's batch included. */
  clear: () => void
  /** Removes the file, if it is a temporary one. */
  close: () => void
}

const POLL_MS = 25

function partsOf(filter: RecordFilter): object {
  return typeof filter === 'string' ? { kind: 'event', name: filter } : filter
}

function matches(record: LogbookRecord, filter: RecordFilter): boolean {
  return typeof filter === 'function' ? filter(record) : !differencesBetween(partsOf(filter), record).length
}

function describeFilter(filter: RecordFilter): string {
  return typeof filter === 'function' ? String(filter) : show(partsOf(filter))
}

/** A record that has the name or the path asked for also says how it differs. */
function describeRecord(record: LogbookRecord, filter: RecordFilter): string {
  const { name, path } = partsOf(filter) as Partial<LogbookRecord>
  const isNear = typeof filter === 'object' && (name ? name === record.name : path !== undefined && path === record.path)
  return formatRecord(record, 'compact', false) + describeDifferences(isNear ? differencesBetween(filter, record) : [])
}

async function becomesTrue(condition: () => boolean, timeoutMs: number): Promise<boolean> {
  // Counted, not read from a clock, which a test may have faked too.
  for (let waited = 0; !condition(); waited += POLL_MS) {
    if (waited >= timeoutMs) return false
    await sleep(POLL_MS)
  }
  return true
}

/** For end-to-end tests: waits for and asserts on the records of a server that was started with `env`, from now on. */
export function watchRecords({ file, timeoutMs: defaultTimeoutMs = 4000 }: WatchRecordsOptions = {}): RecordWatcher {
  const path = file ? resolve(file) : join(tmpdir(), `logbook-records-${randomUUID()}.jsonl`)
  const { read, skip, wasWritten } = openRecordFile(path)
  const all = (filter?: RecordFilter): LogbookRecord[] => read().filter(record => filter === undefined || matches(record, filter))
  const silence = (): string[] => wasWritten() ? [] : [`No server has written to ${path}. Start it with the variables in \`env\`, or with that path in ${RECORDS_VARIABLE}.`]

  async function waitForCount(filter: RecordFilter, count: number, { timeoutMs = defaultTimeoutMs }: WaitOptions = {}): Promise<LogbookRecord[]> {
    if (await becomesTrue(() => all(filter).length >= count, timeoutMs)) return all(filter)
    const wanted = `Expected ${count === 1 ? 'a record' : `${count} records`} matching ${describeFilter(filter)} within ${timeoutMs} ms, and found ${all(filter).length}.`
    throw failure(waitForCount, wanted, listed('Recorded', all().map(record => describeRecord(record, filter))), ...silence())
  }

  const watcher: RecordWatcher = {
    env: { [RECORDS_VARIABLE]: path },
    all,
    waitForCount,
    waitFor: async (filter, options) => (await waitForCount(filter, 1, options))[0]!,
    async expectSequence(expected, options = {}) {
      const { timeoutMs = defaultTimeoutMs } = options
      const emitted = (): string[] => all({ kind: 'event' }).map(record => record.name!).filter(name => !name.startsWith('logbook.') || expected.includes(name))
      if (await becomesTrue(() => followsSequence(expected, emitted(), options) && wasWritten(), timeoutMs)) return
      throw failure(watcher.expectSequence, `The events were not in the expected sequence within ${timeoutMs} ms.`, describeSequences(expected, emitted(), options), ...silence())
    },
    async never(filter, { timeoutMs = 1500 } = {}) {
      const isFound = await becomesTrue(() => all(filter).length > 0, timeoutMs)
      if (isFound || !wasWritten()) throw failure(watcher.never, `Expected no record matching ${describeFilter(filter)}.`, listed('Recorded', all(filter).map(record => describeRecord(record, filter))), ...silence())
    },
    clear: skip,
    close: () => file ? undefined : rmSync(path, { force: true }),
  }
  return watcher
}
