import { statfsSync } from 'node:fs'
import { dirname } from 'node:path'
import { messageOf, notify } from '../../core/records/notices'
import { MEBIBYTE } from '../../core/values/units'
import { type SqliteDatabase, sqliteFaultOf } from '../sqlite/open'
import { QueueFile } from './queue-file'
import { QueueTable } from './queue-table'

const RETRY_LOCKED_MS = 10
const RETRY_BROKEN_MS = 1000
const LONGEST_LOCK_MS = 2000
const PAGES_FREED_AT_ONCE = 1000
const RESERVE_BYTES = 32 * MEBIBYTE

/** A queue's storage as something that may fail: it never throws, and keeps track of whether the disk works. */
export class QueueDisk {
  /** Why the disk cannot be used. The writer clears it, since a full disk can still be read. */
  problem?: string
  /** After a failure, nothing is tried before this time. */
  retryAt = 0
  private readonly file: QueueFile
  private database?: SqliteDatabase
  private table?: QueueTable
  private lockedSince?: number

  constructor(private readonly name: string, path: string) {
    this.file = new QueueFile(path)
  }

  /** True during the short wait after another process held the lock. */
  get isLocked(): boolean {
    return !this.problem && Date.now() < this.retryAt
  }

  /** The result of `work`, or undefined if the disk failed. */
  read<Result>(work: (table: QueueTable) => Result): Result | undefined {
    if (Date.now() < this.retryAt) return undefined
    try {
      this.database = this.file.open()
      return work(this.table ??= new QueueTable(this.name, () => this.database!))
    }
    catch (error) {
      this.noteFailure(error)
    }
  }

  /** Like `read`, in a transaction. */
  write<Result>(work: (table: QueueTable) => Result): Result | undefined {
    return this.read((table) => {
      const result = this.database!.transaction(() => work(table))
      this.lockedSince = undefined
      return result
    })
  }

  /** False on a disk that is nearly full. Removing a batch takes room too, so a queue that used the last of it could never empty. */
  hasRoom(): boolean {
    try {
      const { bavail, blocks, bsize } = statfsSync(dirname(this.file.path))
      if (bavail * bsize >= Math.min(RESERVE_BYTES, blocks * bsize / 4)) return true
    }
    catch {
      // The folder is not there yet, or the write will say what is wrong.
      return true
    }
    this.noteProblem('The disk is nearly full.')
    return false
  }

  /** Gives some of the space of delivered records back to the file system. */
  shrink(): void {
    this.read(() => {
      const { pages } = this.database!.prepare<{ pages: number }>('SELECT freelist_count AS pages FROM pragma_freelist_count').get()!
      if (pages > PAGES_FREED_AT_ONCE / 4) this.database!.prepare(`PRAGMA incremental_vacuum(${PAGES_FREED_AT_ONCE})`).all()
    })
  }

  close(): void {
    this.file.close()
  }

  private noteFailure(error: unknown): void {
    const now = Date.now()
    const fault = sqliteFaultOf(error)
    if (now - this.retryAt > RETRY_BROKEN_MS) this.lockedSince = undefined
    this.retryAt = now + RETRY_LOCKED_MS
    if (fault === 'busy' && !this.problem && now - (this.lockedSince ??= now) < LONGEST_LOCK_MS) return
    try {
      if (fault === 'damaged') return this.file.setAside('damaged', `is damaged (${messageOf(error)})`)
    }
    catch {
      // It cannot even be moved, which is told below.
    }
    this.noteProblem(messageOf(error))
    this.retryAt = now + RETRY_BROKEN_MS
  }

  private noteProblem(problem: string): void {
    if (!this.problem) notify(`queue:${this.name}`, `The queue "${this.name}" cannot write to ${this.file.path}, so records are sent from memory and may be lost. ${problem}`)
    this.problem = problem
  }
}
