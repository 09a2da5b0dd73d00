import { assertValid, objectOf } from '../../core/options/rules'
import { clickHouseTableRules, type ClickHouseTableOptions } from '../../core/options/store-options'
import { defineDrain, type Drain } from '../drain'
import { type HttpOptions, httpRules, secret, withRetries } from '../http/http-drain'
import { required, setting } from '../http/settings'
import { connect } from './connection'
import { CLICKHOUSE_PIPELINE, createWriter, type Writer } from './writer'

/** What `createClickHouseDrain` takes. Each of `url`, `username`, `password`, `database` and `table` defaults to its `NUXT_CLICKHOUSE_*` variable. */
export interface ClickHouseDrainOptions extends ClickHouseTableOptions, HttpOptions {
  /** Another name for `url`. */
  endpoint?: string
}

/** Writes records to a ClickHouse table, which it creates if need be. It is the table that the ClickHouse store reads. */
export function createClickHouseDrain(options: ClickHouseDrainOptions = {}): Drain {
  assertValid(objectOf({ ...clickHouseTableRules, url: secret, endpoint: secret, password: secret, ...httpRules }), options, 'createClickHouseDrain')
  let writer: Writer | undefined

  // Read at the first send, since on Cloudflare there is no environment before the first request.
  const open = (): Writer => createWriter(connect({
    ...required({ url: [options.url ?? options.endpoint, 'CLICKHOUSE_URL', 'CLICKHOUSE_ENDPOINT'] }),
    username: setting(options.username, 'CLICKHOUSE_USERNAME', 'CLICKHOUSE_USER'),
    password: setting(options.password, 'CLICKHOUSE_PASSWORD'),
    database: setting(options.database, 'CLICKHOUSE_DATABASE'),
    table: setting(options.table, 'CLICKHOUSE_TABLE'),
    retention: options.retention,
  }, options), options)

  return defineDrain({
    name: 'clickhouse',
    send: async (batch, timed) => (writer ??= open()).write(batch, timed),
    pipeline: withRetries(CLICKHOUSE_PIPELINE, options),
  })
}
