import { readEnv } from '../../core/host-process'
import { either, flag, numberFrom, oneOf, recordOf, text } from '../../core/options/rules'
import type { LogbookRecord } from '../../core/records/record'
import { MEBIBYTE } from '../../core/values/units'
import type { Drain } from '../drain'
import { defineHttpDrain, type HttpOptions } from '../http/http-drain'
import { type HttpTarget, jsonArray, parseReply } from '../http/send'
import { misconfigured, parseUrl, setting, withPath } from '../http/settings'
import { toJson } from '../json'
import { groupBy } from '../mapping/group'
import { keyValues, toLogRecord } from '../mapping/otlp-record'
import { duration } from '../pipeline/options'

/** What `createOTLPDrain` takes. The standard `OTEL_*` variables fill in what is left out. */
export interface OTLPDrainOptions extends HttpOptions {
  /** The base URL, to which `/v1/logs` is added. @default NUXT_OTLP_ENDPOINT */
  endpoint?: string
  /** In place of each record's `service`. */
  serviceName?: string
  resourceAttributes?: Record<string, string | number | boolean>
  /** OpenTelemetry's name for `gzip`. */
  compression?: 'gzip' | 'none'
}

function otelSetting(name: string): string | undefined {
  return (readEnv(`OTEL_EXPORTER_OTLP_LOGS_${name}`) ?? readEnv(`OTEL_EXPORTER_OTLP_${name}`))?.trim()
}

/** Reads `key=value,key2=value2`, percent-encoded, and skips the pairs that are not. */
function parsePairs(list: string = ''): [string, string][] {
  return list.split(',').flatMap((pair): [string, string][] => {
    const [key, value] = pair.split(/=(.*)/s).map(part => part.trim())
    try {
      return key && value ? [[decodeURIComponent(key), decodeURIComponent(value)]] : []
    }
    catch {
      return []
    }
  })
}

function findUrl(given: string | undefined): string {
  const own = setting(given, 'OTLP_ENDPOINT')
  if (own) return withPath(own, '/v1/logs', 'endpoint')
  const base = otelSetting('ENDPOINT')
  if (!base) throw misconfigured('Set NUXT_OTLP_ENDPOINT or OTEL_EXPORTER_OTLP_ENDPOINT, or pass `endpoint`.')
  if (otelSetting('PROTOCOL') === 'grpc') throw misconfigured('The OTEL variables ask for gRPC, and this drain speaks HTTP. Set NUXT_OTLP_ENDPOINT to the collector\'s HTTP port, usually 4318.')
  return readEnv('OTEL_EXPORTER_OTLP_LOGS_ENDPOINT') ? parseUrl(base, 'OTEL_EXPORTER_OTLP_LOGS_ENDPOINT').href : withPath(base, '/v1/logs', 'OTEL_EXPORTER_OTLP_ENDPOINT')
}

function connect(options: OTLPDrainOptions): HttpTarget {
  const headers = ['OTEL_EXPORTER_OTLP_HEADERS', 'OTEL_EXPORTER_OTLP_LOGS_HEADERS', 'NUXT_OTLP_HEADERS'].flatMap(name => parsePairs(readEnv(name)))
  const serviceName = setting(options.serviceName, 'OTLP_SERVICE_NAME', 'OTEL_SERVICE_NAME')
  const given = { ...Object.fromEntries(parsePairs(readEnv('OTEL_RESOURCE_ATTRIBUTES'))), ...options.resourceAttributes, ...serviceName && { 'service.name': serviceName } }
  const resourceOf = ({ service, version, environment }: LogbookRecord): string => toJson({ attributes: keyValues({ 'service.name': service, 'service.version': version, 'deployment.environment.name': environment, ...given }) })
  const timeoutMs = Number(otelSetting('TIMEOUT'))
  return {
    url: findUrl(options.endpoint),
    headers: Object.fromEntries(headers),
    gzip: (options.compression ?? otelSetting('COMPRESSION')) === 'gzip',
    timeoutMs: duration.accepts(timeoutMs) ? timeoutMs : undefined,
    limits: { records: 5000, bytes: 3 * MEBIBYTE },
    retryOn: [429, 502, 503, 504],
    encode: context => toJson(toLogRecord(context)),
    body(entries) {
      const groups = groupBy(entries, ({ context: { event } }) => `${event.service}\n${event.version}\n${event.environment}`)
      const resources = [...groups.values()].map(group => `{"resource":${resourceOf(group[0]!.context.event)},"scopeLogs":[{"scope":{"name":"nuxt-logbook"},"logRecords":${jsonArray(group)}}]}`)
      return `{"resourceLogs":[${resources.join(',')}]}`
    },
    judge(reply) {
      const { partialSuccess } = parseReply<{ partialSuccess: { rejectedLogRecords?: string | number, errorMessage?: string } | null }>(reply)
      const lost = Number(partialSuccess?.rejectedLogRecords)
      return lost > 0 ? { reason: 'rejected', lost, detail: `${lost} rejected. ${partialSuccess!.errorMessage ?? ''}` } : undefined
    },
  }
}

/** Sends records as OpenTelemetry logs, over HTTP and in JSON. */
export function createOTLPDrain(options: OTLPDrainOptions = {}): Drain {
  return defineHttpDrain({
    name: 'otlp',
    factory: 'createOTLPDrain',
    options,
    rules: { endpoint: text, serviceName: text, resourceAttributes: recordOf(either(text, flag, numberFrom(-Infinity))), compression: oneOf('gzip', 'none') },
    connect: () => connect(options),
  })
}
