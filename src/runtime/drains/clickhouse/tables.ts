import type { Timed } from '../drain'
import { DeliveryError } from '../pipeline/delivery-error'
import type { Connection } from './connection'

const FORMAT = 1
const COMMENT = 'nuxt-logbook format'

/**
 * Ordered by time, as every view reads. A retried insert is dropped by its token, and a record that comes
 * again in another batch is merged away. A day is a partition, so that the TTL drops whole parts.
 */
export function recordsTable(days: number): string {
  return `(
    time DateTime64(3, 'UTC') CODEC(Delta, ZSTD), event_id String CODEC(ZSTD),
    level LowCardinality(String), kind LowCardinality(String), source LowCardinality(String), service LowCardinality(String), name LowCardinality(String),
    request_id String CODEC(ZSTD), trace_id String CODEC(ZSTD), target String CODEC(ZSTD),
    method LowCardinality(String), route LowCardinality(String), status UInt16, duration_ms Float64 CODEC(ZSTD), weight Float64 CODEC(ZSTD),
    body String CODEC(ZSTD),
    INDEX by_request request_id TYPE bloom_filter(0.001) GRANULARITY 1,
    INDEX by_trace trace_id TYPE bloom_filter(0.001) GRANULARITY 1,
    INDEX by_target target TYPE bloom_filter(0.001) GRANULARITY 1
  )
  ENGINE = ReplacingMergeTree PARTITION BY toDate(time) ORDER BY (time, event_id)
  TTL toDateTime(time) + toIntervalDay(${days})
  SETTINGS ttl_only_drop_parts = 1, non_replicated_deduplication_window = 1000`
}

/** A table that is looked for, and made if it is missing, before its first use. */
export class LazyTable {
  private isReady = false

  constructor(private readonly connection: Connection, readonly name: string, private readonly definition: string) {}

  /** Runs `work` once the table is there. If it was dropped meanwhile, it is made again. */
  async use<Result>(timed: Timed, work: () => Promise<Result>): Promise<Result> {
    if (this.isReady) {
      try {
        return await work()
      }
      catch (error) {
        if ((error as DeliveryError).status !== 404) throw error
        this.isReady = false
      }
    }
    await this.prepare(timed)
    return work()
  }

  /** It looks first, so that a table made by hand works for a user who may not create one. */
  private async prepare(timed: Timed): Promise<void> {
    const parameters = { table: this.name }
    const [found] = await this.connection.run<{ comment: string }>('SELECT comment FROM system.tables WHERE database = currentDatabase() AND name = {table:String}', parameters, timed)
    const format = found?.comment.startsWith(COMMENT) ? Number.parseInt(found.comment.slice(COMMENT.length)) : undefined
    if (!found) await this.connection.run(`CREATE TABLE IF NOT EXISTS {table:Identifier} ${this.definition} COMMENT '${COMMENT} ${FORMAT}'`, parameters, timed)
    // ClickHouse skips the columns that a table lacks, so an insert into a stranger's would lose records silently.
    else if (!format) throw new DeliveryError(`The table ${this.name} exists, and lacks the comment "${COMMENT} ${FORMAT}". Choose another \`table\`.`, { reason: 'not_configured' })
    else if (format > FORMAT) throw new DeliveryError(`The table ${this.name} has format ${format}, and this version knows ${FORMAT}. Upgrade nuxt-logbook.`, { reason: 'not_configured' })
    this.isReady = true
  }
}
