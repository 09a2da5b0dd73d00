interface Logger {
  config?: object
  /** The route's three calls, which set six fields. */
  calls?: string[]
  files?: Record<string, string>
}

const FIELDS = ['{ user: { id: \'u1\', plan: \'pro\' } }', '{ cart: { items: 3, total: 9999 } }', '{ orderId: \'o1\', cached: false }']
const FLAT_FIELDS = ['{ \'user.id\': \'u1\', \'user.plan\': \'pro\' }', '{ \'cart.items\': 3, \'cart.total\': 9999 }', '{ orderId: \'o1\', cached: false }']
const throughUseLogger = ['const logger = useLogger(event)', ...FIELDS.map(fields => `logger.set(${fields})`)]

const PINO_PLUGIN = `
import pino from 'pino'
import pinoHttp from 'pino-http'
export default defineNitroPlugin((nitro) => {
  const middleware = pinoHttp({ customProps: req => req.fields }, pino.destination({ sync: false, minLength: 4096 }))
  nitro.hooks.hook('request', ({ node }) => middleware(node.req, node.res))
})`

/** The least that copies values, redacts by key, makes ids and finds the request through async context. */
const MINIMUM = `
import { AsyncLocalStorage } from 'node:async_hooks'
import { randomUUID } from 'node:crypto'
import { writeSync } from 'node:fs'
const storage = new AsyncLocalStorage()
const SECRET_KEYS = new Set(['password', 'token', 'secret', 'authorization', 'cookie'])
let lines = ''
function flush() {
  writeSync(1, lines)
  lines = ''
}
export function setFields(fields, target = storage.getStore()) {
  for (const key in fields) {
    const value = SECRET_KEYS.has(key) ? '[REDACTED]' : fields[key]
    target[key] = typeof value === 'object' && value ? setFields(value, {}) : value
  }
  return target
}
export function logRequests(app) {
  const { handler } = app
  app.handler = Object.assign((event) => {
    const { req, res } = event.node
    const startedAt = performance.now()
    const record = { eventId: randomUUID(), requestId: randomUUID(), method: req.method, path: req.url, timestamp: 0, status: 0, durationMs: 0 }
    res.on('close', () => {
      record.timestamp = Date.now()
      record.status = res.statusCode
      record.durationMs = Math.round(performance.now() - startedAt)
      if (!lines) setImmediate(flush)
      lines += JSON.stringify(record) + '\\n'
    })
    return storage.run(record, handler, event)
  }, handler)
}`

const DRAIN_PLUGIN = `
import { createDrainPipeline, createHttpDrain } from 'nuxt-logbook/drains'
import { sqliteQueue } from 'nuxt-logbook/node'
export default defineNitroPlugin((nitro) => {
  const { SINK, QUEUE } = process.env
  const drain = createHttpDrain({ endpoint: SINK })
  nitro.hooks.hook('logbook:drain', QUEUE ? createDrainPipeline({ queue: sqliteQueue({ name: 'bench', path: QUEUE }) })(drain) : drain)
})`

export const CATALOG = `
import * as z from 'zod'
import { defineCatalog } from 'nuxt-logbook/core'
export default defineCatalog({ 'cart.item_added': z.object({ sku: z.string(), quantity: z.number().int() }) })`

const ours = { config: { modules: ['nuxt-logbook'] }, calls: throughUseLogger }

export const LOGGERS = {
  'no logger': {},
  'nuxt-logbook': ours,
  'minimum': {
    calls: FIELDS.map(fields => `setFields(${fields})`),
    files: { 'server/utils/minimum.js': MINIMUM, 'server/plugins/minimum.js': 'export default defineNitroPlugin(nitro => logRequests(nitro.h3App))' },
  },
  'evlog': { config: { modules: ['evlog/nuxt'] }, calls: throughUseLogger },
  'pino-http': { calls: FIELDS.map(fields => `Object.assign(event.node.req.fields ??= {}, ${fields})`), files: { 'server/plugins/pino.js': PINO_PLUGIN } },
  'nuxt-wide-events': {
    config: { modules: ['@harlan-zw/nuxt-wide-events'], wideEvents: { fields: ['user.id', 'user.plan', 'cart.items', 'cart.total', 'orderId', 'cached'] } },
    calls: FLAT_FIELDS.map(fields => `addWideEventFields(event, ${fields})`),
  },
  'with a drain': { ...ours, files: { 'server/plugins/drain.js': DRAIN_PLUGIN, 'shared/catalog.ts': CATALOG } },
} satisfies Record<string, Logger>

/** The files of an app that differs from the others only in its logger. */
export function appWith(name: keyof typeof LOGGERS) {
  const { config, calls = [], files }: Logger = LOGGERS[name]
  return {
    'nuxt.config.ts': `export default defineNuxtConfig(${JSON.stringify({ compatibilityDate: '2026-01-01', ...config })})`,
    'app.vue': '<template><ul><li v-for="row in 20" :key="row">Row {{ row }}</li></ul></template>',
    'server/api/order.js': `export default defineEventHandler((event) => {\n${calls.join('\n')}\nreturn { ok: true, orderId: 'o1' }\n})`,
    ...files,
  }
}
