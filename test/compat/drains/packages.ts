// Imported only once they are installed.
export { JsonLogsSerializer } from '@opentelemetry/otlp-transformer'
export { resourceFromAttributes } from '@opentelemetry/resources'
export * as sentry from '@sentry/core'
export { nodeStackLineParser } from '@sentry/core/server'
export { Miniflare } from 'miniflare'
