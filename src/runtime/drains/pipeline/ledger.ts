import { runAsListener } from '../../core/delivery/listener-scope'
import type { DrainStats } from '../../core/delivery/outlets'
import { isoNow } from '../../core/records/clock'
import { messageOf, notify } from '../../core/records/notices'
import { maskSecretsInText } from '../../core/redaction/secret-text'
import type { DeliveryError } from './delivery-error'
import type { DrainPipelineOptions } from './options'

const QUIET_MS = 60_000

let ledgers = 0

function records(count: number): string {
  return count === 1 ? '1 record' : `${count} records`
}

/** Counts what became of a pipeline's records, and tells of those that were dropped. */
export class Ledger<Item> {
  delivered = 0
  private dropped = 0
  private untold = 0
  private readonly droppedBy: Record<string, number> = {}
  private readonly toldAt: Record<string, number> = {}
  private lastError?: { message: string, at: string }
  /** Two drains may share a name, and one must not silence the other. */
  private readonly topic = `drain:${++ledgers}`

  constructor(private readonly name: string, private readonly onDropped: DrainPipelineOptions<Item>['onDropped']) {}

  noteError(error: DeliveryError): void {
    this.lastError = { message: error.message, at: isoNow() }
  }

  drop(items: Item[], error: DeliveryError): void {
    const count = error.lost ?? items.length
    this.dropped += count
    this.droppedBy[error.reason] = (this.droppedBy[error.reason] ?? 0) + count
    // An overflow follows from an earlier error, which says more.
    if (error.reason !== 'buffer_full' || !this.lastError) this.noteError(error)
    if (!this.onDropped) return this.warn(count, error)
    runAsListener(async () => this.onDropped!(items, error)).catch((fault) => {
      notify(`${this.topic}:onDropped`, `onDropped of the drain "${this.name}" failed: ${messageOf(fault)}`)
      this.warn(count, error)
    })
  }

  /** Tells of the drops that came while warnings were held back. */
  close(): void {
    if (this.untold) notify(`${this.topic}:total:${this.dropped}`, `The drain "${this.name}" dropped ${records(this.dropped)} in all (${Object.entries(this.droppedBy).map(([reason, count]) => `${count} ${reason}`).join(', ')}).`)
    this.untold = 0
  }

  stats(pending: number): DrainStats {
    const { delivered, dropped, droppedBy, lastError } = this
    return { delivered, pending, dropped, droppedBy: { ...droppedBy }, ...lastError && { lastError: { ...lastError, message: maskSecretsInText(lastError.message) } } }
  }

  private warn(count: number, { reason, message }: DeliveryError): void {
    if (Date.now() - (this.toldAt[reason] ?? -Infinity) <= QUIET_MS) return void (this.untold += count)
    notify(`${this.topic}:${reason}:${this.dropped}`, `The drain "${this.name}" dropped ${records(count)} (${reason}${this.dropped > count ? `; ${this.dropped} so far` : ''}). ${message}`)
    this.toldAt[reason] = Date.now()
  }
}
