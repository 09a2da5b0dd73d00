import { hostname } from 'node:os'
import { runtimeName } from '../core/host-process'
import { defineEnricher, type Enricher, type EnricherOptions } from '../drains/enrichers/enricher'

/** Adds `host: { name, platform, arch }` and `process: { pid, runtime, uptimeSeconds }` to the server's records. */
export function createHostEnricher(options: EnricherOptions = {}): Enricher {
  const host = { name: hostname(), platform: process.platform, arch: process.arch }
  const runtime = runtimeName()
  const addHost = defineEnricher('host', options, () => host)
  const addProcess = defineEnricher('process', options, () => ({ pid: process.pid, runtime, uptimeSeconds: Math.round(process.uptime()) }))
  return (context) => {
    if (context.event.source === 'client') return
    addHost(context)
    addProcess(context)
  }
}
