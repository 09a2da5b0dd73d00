import { hostname } from 'node:os'
import { createUuid } from '../../core/records/ids'
import type { SqliteDatabase } from '../sqlite/open'

/** A stored batch, without its records. */
export interface BatchRow {
  id: number
  records: number
  bytes: number
  /** When it was stored, or when it last failed. */
  since: number
  failures: number
  strikes: number
}

/** Records to store, each as one line of JSON. */
export interface NewBatch {
  lines: string[]
  since?: number
  dueAt?: number
  failures?: number
  strikes?: number
}

/** A batch on loan is due again when its lease ends, so that one whose process has died is taken over. */
const LEASE_MS = 5000

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  }
  catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

/** One queue's rows, as one borrower sees them. The caller holds the transaction. */
export class QueueTable {
  private readonly owner: string = `${hostname()}/${process.pid}/${createUuid()}`

  constructor(private readonly queue: string, private readonly database: () => SqliteDatabase) {}

  totals(): { records: number, bytes: number } {
    return this.database().prepare<{ records: number, bytes: number }>('SELECT records, bytes FROM totals WHERE queue = ?').get(this.queue) ?? { records: 0, bytes: 0 }
  }

  insert({ lines, since = Date.now(), dueAt = 0, failures = 0, strikes = 0 }: NewBatch): number {
    const body = lines.join('\n')
    const { lastInsertRowid: id } = this.database()
      .prepare('INSERT INTO batches (queue, records, bytes, since, due_at, is_retry, failures, strikes) VALUES (?, ?, ?, ?, ?, ?, ?, ?)')
      .run(this.queue, lines.length, Buffer.byteLength(body), since, dueAt, failures ? 1 : 0, failures, strikes)
    this.database().prepare('INSERT INTO bodies VALUES (?, ?)').run(id, body)
    return id
  }

  /** The batches that are due, longest waiting first. */
  due(isRetry: boolean, limit: number): BatchRow[] {
    return this.database()
      .prepare<BatchRow>('SELECT id, records, bytes, since, failures, strikes FROM batches WHERE queue = ? AND is_retry = ? AND due_at <= ? ORDER BY due_at, id LIMIT ?')
      .all(this.queue, Number(isRetry), Date.now(), limit)
  }

  nextDueAt(isRetry: boolean): number {
    return this.database().prepare<{ at: number | null }>('SELECT min(due_at) AS at FROM batches WHERE queue = ? AND is_retry = ?').get(this.queue, Number(isRetry))!.at ?? Infinity
  }

  /** The oldest batch that nobody is sending. */
  oldestIdle(): number | undefined {
    return this.database().prepare<{ id: number }>('SELECT id FROM batches NOT INDEXED WHERE queue = ? AND (owner IS NULL OR due_at <= ?) ORDER BY id LIMIT 1').get(this.queue, Date.now())?.id
  }

  lines(id: number): string[] {
    return this.database().prepare<{ lines: string }>('SELECT lines FROM bodies WHERE id = ?').get(id)?.lines.split('\n') ?? []
  }

  lease(id: number): void {
    this.database().prepare('UPDATE batches SET owner = ?, due_at = ? WHERE id = ?').run(this.owner, Date.now() + LEASE_MS, id)
  }

  renewLeases(): void {
    this.database().prepare('UPDATE batches SET due_at = ? WHERE owner = ?').run(Date.now() + LEASE_MS, this.owner)
  }

  release(owner: string = this.owner): void {
    this.database().prepare('UPDATE batches SET owner = NULL, due_at = 0 WHERE owner = ?').run(owner)
  }

  /** Spares a restart the wait for the leases of this machine's dead processes. */
  releaseAbandoned(): void {
    for (const { owner } of this.database().prepare<{ owner: string }>('SELECT DISTINCT owner FROM batches WHERE owner IS NOT NULL').all()) {
      const [host, pid] = owner.split('/')
      if (host === hostname() && !isRunning(Number(pid))) this.release(owner)
    }
  }

  /** Makes every batch that waits for a retry due now. */
  hurry(): void {
    const now = Date.now()
    this.database().prepare('UPDATE batches SET due_at = ? WHERE queue = ? AND is_retry = 1 AND due_at > ? AND owner IS NULL').run(now, this.queue, now)
  }

  /** False if another process has removed it. */
  remove(id: number): boolean {
    return this.database().prepare('DELETE FROM batches WHERE id = ?').run(id).changes > 0
  }
}
