import { runLater } from '../../core/delivery/deadline'
import { runAsListener } from '../../core/delivery/listener-scope'
import { type DrainStats, FLUSH_DEADLINE_MS, type Outlet, registerOutlet } from '../../core/delivery/outlets'
import { watchProcessEnd } from '../../core/delivery/shutdown'
import { attempt, attemptSync, timedOut } from './attempt'
import type { Backlog, BacklogHost, Parcel } from './backlog'
import type { Failure } from './delivery-error'
import { Ledger } from './ledger'
import { createMemoryBacklog } from './memory-backlog'
import { type DrainPipelineOptions, limitsOf } from './options'
import { canStartWork, createAlarm } from './timers'

export interface Transport<Item> {
  /** Sends one batch within its time limits. `onRequest` is told the limit of each request as that begins. */
  send: (items: Item[], onRequest: (timeoutMs: number) => void) => Promise<unknown>
  sendSync?: (items: Item[]) => void
}

interface Flight<Item> {
  parcel: Parcel<Item>
  timeoutMs: number
  startedAt: number
}

const GRACE_MS = 1000
const FLUSH_POLL_MS = 5
const SLOWEST_FLUSH_POLL_MS = 50

/** Moves batches from a backlog to a drain. All of its state is plain data, so any request or timer can carry the work on. */
export class Pipeline<Item> {
  private readonly ledger: Ledger<Item>
  private readonly backlog: Backlog<Item>
  private readonly outlet: Outlet
  private readonly concurrency: number
  private readonly flights = new Set<Flight<Item>>()
  private readonly wakeAt = createAlarm(() => this.pump())
  private unregister?: () => void
  private pausedUntil = 0
  private flushingUntil = 0
  private isPumping = false

  constructor(name: string, private readonly transport: Transport<Item>, options: DrainPipelineOptions<Item>) {
    const host: BacklogHost<Item> = { name, limits: limitsOf(options), drop: (items, error) => this.ledger.drop(items, error), wake: () => this.pump() }
    this.concurrency = host.limits.concurrency
    this.ledger = new Ledger(name, options.onDropped)
    this.backlog = options.queue?.open(host) ?? createMemoryBacklog(host)
    this.outlet = { name, flush: () => this.flush(true), stats: () => this.stats(), persist: this.backlog.persist, close: () => this.close() }
    this.unregister = registerOutlet(this.outlet)
    watchProcessEnd()
  }

  stats(): DrainStats {
    return this.ledger.stats(this.backlog.size())
  }

  push(item: Item): void {
    this.unregister ??= registerOutlet(this.outlet)
    this.backlog.add(item)
    this.pump()
  }

  /** Leaves the list of outlets if it was never used, as when another pipeline takes over its drain. A record brings it back. */
  standDown(): void {
    const { delivered, dropped } = this.ledger.stats(0)
    if (this.backlog.persist || delivered + dropped + this.backlog.size()) return
    this.unregister?.()
    this.unregister = undefined
  }

  /**
   * It looks again on a timer of its own and awaits no flight, which on Cloudflare may belong to a request that has ended.
   * One that the host asked for stops at the host's deadline and keeps no process alive.
   */
  async flush(isForHost: boolean = false): Promise<void> {
    const deadline = Date.now() + FLUSH_DEADLINE_MS
    const hasDealtWithEarlier = this.backlog.mark()
    this.backlog.hurry()
    for (let pollMs = 1; ; pollMs = Math.min(pollMs + 1, Date.now() < deadline ? FLUSH_POLL_MS : SLOWEST_FLUSH_POLL_MS)) {
      this.flushingUntil = Date.now() + SLOWEST_FLUSH_POLL_MS
      this.pump()
      // Where the drain answers at once, so does the flush.
      for (let turn = 0; turn < 32 && this.flights.size; turn++) await undefined
      if (!this.flights.size && this.backlog.isSafe()) break
      // Under steady traffic it would never be empty.
      if (Date.now() > deadline && (isForHost || hasDealtWithEarlier())) break
      await new Promise<void>(resolve => (isForHost && runLater(resolve, pollMs)) || setTimeout(resolve, pollMs))
    }
    this.flushingUntil = 0
  }

  private pump(): void {
    // A drain or an `onDropped` may hand over records of its own.
    if (this.isPumping) return
    this.isPumping = true
    try {
      const now = Date.now()
      const isFlushing = now < this.flushingUntil
      // The timer of a flight that is this late has died with its request, or slept with a frozen host.
      for (const flight of this.flights) if (now > flight.startedAt + flight.timeoutMs + GRACE_MS) this.land(flight, [{ items: flight.parcel.items, error: timedOut(flight.timeoutMs) }])
      while (this.flights.size < this.concurrency && now >= this.pausedUntil && (isFlushing || this.backlog.nextDueAt() <= now) && canStartWork()) {
        const parcel = this.backlog.take(isFlushing)
        if (!parcel) break
        this.launch(parcel)
      }
      if (this.flights.size < this.concurrency) this.wakeAt(Math.max(this.backlog.nextDueAt(), this.pausedUntil))
    }
    finally {
      this.isPumping = false
    }
  }

  private launch(parcel: Parcel<Item>): void {
    const flight: Flight<Item> = { parcel, timeoutMs: Infinity, startedAt: 0 }
    const onRequest = (timeoutMs: number): void => void Object.assign(flight, { timeoutMs, startedAt: Date.now() })
    this.flights.add(flight)
    if (!parcel.items.length) return this.land(flight, [])
    if (this.transport.sendSync) return this.land(flight, attemptSync(this.transport.sendSync, parcel.items))
    void attempt(items => runAsListener(() => this.transport.send(items, onRequest)), parcel.items).then((failures) => {
      this.land(flight, failures)
      this.pump()
    })
  }

  private land(flight: Flight<Item>, failures: Failure<Item>[]): void {
    if (!this.flights.delete(flight)) return
    this.ledger.delivered += flight.parcel.items.length
    for (const { items, error } of failures) {
      this.ledger.delivered -= error.lost ?? items.length
      this.ledger.noteError(error)
      if (error.retryAfterMs) this.pausedUntil = Math.max(this.pausedUntil, Date.now() + error.retryAfterMs)
    }
    flight.parcel.settle(failures)
  }

  private close(): void {
    if (this.transport.sendSync) {
      this.flushingUntil = Date.now() + FLUSH_DEADLINE_MS
      this.pump()
      this.flushingUntil = 0
    }
    this.flights.clear()
    this.backlog.close()
    this.ledger.close()
    this.unregister = undefined
  }
}
