import { recordOf, text } from '../../core/options/rules'
import type { LogbookRecord } from '../../core/records/record'
import { type Fields, valueAt } from '../../core/values/fields'
import type { Drain } from '../drain'
import { defineHttpDrain, type HttpOptions, secret } from '../http/http-drain'
import { required, setting, withPath } from '../http/settings'
import { toJson } from '../json'
import { summaryOf, timeOf, userIdOf, validId } from '../mapping/record-facts'
import { DeliveryError } from '../pipeline/delivery-error'

/** What `createDatadogDrain` takes. */
export interface DatadogDrainOptions extends HttpOptions {
  /** @default NUXT_DATADOG_API_KEY, else DD_API_KEY */
  apiKey?: string
  /** Another name for `apiKey`. */
  token?: string
  /** @default NUXT_DATADOG_SITE, DD_SITE, else 'datadoghq.com' */
  site?: string
  /** The intake's URL, in place of the site's. @default NUXT_DATADOG_LOGS_URL */
  endpoint?: string
  /** Another name for `endpoint`. */
  intakeUrl?: string
  /** Added to `env` and `version` in `ddtags`. */
  tags?: Record<string, string>
}

const OLDEST_KEPT_MS = 18 * 3_600_000

function toLog(record: LogbookRecord, tags: DatadogDrainOptions['tags']): Fields {
  const { kind, error, durationMs } = record
  const timestamp = timeOf(record)
  if (Date.now() - timestamp > OLDEST_KEPT_MS) throw new DeliveryError('Datadog accepts logs that are over 18 hours old and does not keep them.', { reason: 'rejected' })
  const userId = userIdOf(record)
  const hostname = valueAt(record, ['host', 'name'])
  return {
    message: summaryOf(record),
    status: record.level,
    timestamp,
    service: record.service,
    hostname: typeof hostname === 'string' ? hostname : undefined,
    ddsource: 'nuxt-logbook',
    ddtags: Object.entries({ env: record.environment, version: record.version, ...tags }).filter(([, value]) => value).map(tag => tag.join(':').replaceAll(',', '_')).join(','),
    trace_id: validId(record.traceId, 32),
    span_id: validId(record.spanId, 16),
    http: kind === 'request' ? { method: record.method, status_code: record.status, route: record.route, url_details: { path: record.path }, request_id: record.requestId } : undefined,
    duration: (kind === 'request' || kind === 'task') && durationMs !== undefined ? Math.round(durationMs * 1e6) : undefined,
    error: error?.message === undefined ? undefined : { kind: error.name, message: error.message, stack: error.stack },
    logger: kind === 'log' && record.tag ? { name: record.tag } : undefined,
    usr: userId && { id: userId },
    // At the top, a field such as `status`, `host` or `date` would be read as Datadog's own.
    record,
  }
}

/** Sends records to Datadog's log intake. */
export function createDatadogDrain(options: DatadogDrainOptions = {}): Drain {
  return defineHttpDrain({
    name: 'datadog',
    factory: 'createDatadogDrain',
    options,
    rules: { apiKey: secret, token: secret, site: text, endpoint: text, intakeUrl: text, tags: recordOf(text) },
    connect() {
      const { apiKey } = required({ apiKey: [options.apiKey ?? options.token, 'DATADOG_API_KEY', 'DD_API_KEY'] })
      const site = setting(options.site, 'DATADOG_SITE', 'DD_SITE') ?? 'datadoghq.com'
      return {
        url: withPath(setting(options.endpoint ?? options.intakeUrl, 'DATADOG_LOGS_URL', 'DATADOG_ENDPOINT') ?? `http-intake.logs.${site}`, '/api/v2/logs', 'endpoint'),
        headers: { 'dd-api-key': apiKey },
        limits: { records: 1000, bytes: 4_900_000, recordBytes: 1_000_000 },
        encode: ({ event }) => toJson(toLog(event, options.tags)),
      }
    },
  })
}
