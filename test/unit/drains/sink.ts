import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer, type IncomingHttpHeaders } from 'node:http'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { gunzipSync } from 'node:zlib'
import { onTestFinished, vi } from 'vitest'
import { state } from '../../../src/runtime/core/state'

export interface Received { url: string, headers: IncomingHttpHeaders, text: string, at: number }
/** `cut` breaks the connection and `hang` never answers. With no reply, the sink takes a JSON array of records. */
export type Reply = { status: number, headers?: Record<string, string>, body?: string } | 'cut' | 'hang' | undefined

/** A loopback server that lasts for one test. */
export async function startSink(answer: (request: Received, index: number) => Reply | Promise<Reply> = () => undefined) {
  const sink = { url: '', answer, requests: [] as Received[], records: [] as any[], ids: () => sink.records.map(record => record.eventId) }
  const server = createServer(async (req, res) => {
    const bytes = await buffer(req).catch(() => undefined)
    if (!bytes) return
    const request = { url: req.url!, headers: req.headers, text: String(req.headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes), at: Date.now() }
    const reply = await sink.answer(request, sink.requests.push(request) - 1)
    if (reply === 'hang') return
    if (reply === 'cut') return void req.socket.destroy()
    if (!reply) for (const record of JSON.parse(request.text)) sink.records.push(record)
    res.writeHead(reply?.status ?? 200, reply?.headers).end(reply?.body)
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  sink.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  return sink
}

export function record(fields: object = {}): any {
  return { event: { eventId: randomUUID(), timestamp: new Date().toISOString(), level: 'info', kind: 'log', source: 'server', service: 'shop', environment: 'test', ...fields } }
}

export const records = (count: number, fields: object = {}) => Array.from({ length: count }, (_, n) => record({ n, ...fields }))
export const idsOf = (contexts: any[]) => contexts.map(context => context.event.eventId).sort()

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'logbook-drains-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }))
  return folder
}

/** What a process does last. */
export function closeOutlets() {
  for (const outlet of [...state.outlets]) {
    state.outlets.delete(outlet)
    outlet.close?.()
  }
}

/** For `beforeEach`: gathers what is said on stderr, and closes the test's pipelines after it. */
export function isolate(warnings: string[]) {
  warnings.length = 0
  state.notices.clear()
  const spy = vi.spyOn(console, 'warn').mockImplementation(line => void warnings.push(line))
  return () => {
    vi.useRealTimers()
    closeOutlets()
    spy.mockRestore()
    vi.unstubAllEnvs()
  }
}

/** Numbers from 0 to 1 that are the same on every run. */
export function seeded(seed: number) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32
}
