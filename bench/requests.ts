import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { sleep } from '../test/support/run'
import { appWith, type LOGGERS } from './apps'
import { compare } from './compare'
import { type BenchServer, startServer } from './load'
import { buildApp, nuxt3, nuxt4, type Stack } from './stacks'

type LoggerName = keyof typeof LOGGERS

async function start(stack: Stack, name: LoggerName, env?: Record<string, string>, flags: string[] = []) {
  return startServer(stack.node, [...flags, await buildApp(stack, appWith(name))], env)
}

async function startAll(stack: Stack, names: LoggerName[]) {
  const servers: Record<string, BenchServer> = {}
  for (const name of names) servers[name] = await start(stack, name)
  return servers
}

async function startSink() {
  let received = 0
  const sink = createServer(async (request, response) => {
    received += String(Buffer.concat(await request.toArray())).split('"eventId"').length - 1
    response.end()
  }).listen(0, '127.0.0.1').unref()
  await once(sink, 'listening')
  return { SINK: `http://127.0.0.1:${(sink.address() as AddressInfo).port}`, received: () => received }
}

export async function peers() {
  await compare(`A JSON route, ${nuxt4.title}`, () => startAll(nuxt4, ['no logger', 'minimum', 'nuxt-logbook', 'nuxt-wide-events', 'pino-http', 'evlog']), '/api/order', { starts: 7 })
  await compare(`A JSON route, ${nuxt3.title}`, () => startAll(nuxt3, ['no logger', 'minimum', 'nuxt-logbook', 'pino-http', 'evlog']), '/api/order', { starts: 7 })
}

export async function page() {
  for (const stack of [nuxt4, nuxt3]) await compare(`An SSR page, ${stack.title}`, () => startAll(stack, ['no logger', 'nuxt-logbook']), '/')
}

export async function drains() {
  for (const stack of [nuxt4, nuxt3]) {
    const sink = await startSink()
    const drained: BenchServer[] = []
    await compare(`A JSON route with an HTTP drain as well, ${stack.title}`, async () => {
      const servers = { 'batching drain': await start(stack, 'with a drain', { SINK: sink.SINK }), 'durable queue': await start(stack, 'with a drain', { SINK: sink.SINK, QUEUE: 'queue.db' }) }
      drained.push(...Object.values(servers))
      return { ...await startAll(stack, ['no logger']), ...servers }
    }, '/api/order')
    const served = drained.reduce((sum, server) => sum + server.served(), 0)
    if (sink.received() < served) throw new Error(`The sink got ${sink.received()} records for ${served} requests`)
  }
}

export async function ingest() {
  const server = await start(nuxt4, 'with a drain', { SINK: (await startSink()).SINK, NUXT_LOGBOOK_INGEST_RATE_LIMIT: 'false' })
  const context = { sessionId: 's1', traceId: 'a'.repeat(32), spanId: 'b'.repeat(16), path: '/cart', route: '/cart' }
  let accepted = 0
  const send = async (until: number) => {
    while (Date.now() < until) {
      const events = Array.from({ length: 50 }, (_, seq) => ({ kind: 'event', eventId: crypto.randomUUID(), timestamp: Date.now(), seq, context, name: 'cart.item_added', payload: { sku: 'KB-1', quantity: 2 } }))
      const receipt = await (await fetch(`${server.url}/api/_logbook/ingest`, { method: 'POST', body: JSON.stringify({ v: 1, sentAt: Date.now(), events }) })).json()
      accepted += receipt.accepted
    }
  }
  await Promise.all(Array.from({ length: 8 }, () => send(Date.now() + 10_000)))
  if (await server.stop() < accepted) throw new Error('Some accepted items were not written')
  console.log(`\nIngest in batches of 50, to stdout and an HTTP drain, ${nuxt4.title}\n  ${Math.round(accepted / 10)} items a second`)
}

export async function memory() {
  const probe = 'data:text/javascript,process.on("SIGUSR2",()=>{gc();process.getBuiltinModule("fs").writeFileSync("heap",String(process.memoryUsage().heapUsed))})'
  const server = await start(nuxt4, 'nuxt-logbook', {}, ['--expose-gc', '--import', probe])
  console.log(`\nHeap after a collection, ${nuxt4.title}`)
  for (const requests of [250_000, 500_000, 750_000, 1_000_000]) {
    while (server.served() < requests) await server.load('/api/order', 1000)
    server.child.kill('SIGUSR2')
    await sleep(1000)
    console.log(`  ${server.served()} requests: ${(Number(readFileSync(join(server.directory, 'heap'), 'utf8')) / 2 ** 20).toFixed(1)} MiB`)
  }
  await server.stop()
}
