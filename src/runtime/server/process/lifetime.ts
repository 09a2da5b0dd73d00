import type { NitroApp } from 'nitropack/types'
import { shutDown } from '../../core/delivery/shutdown'
import { runtimeName } from '../../core/host-process'
import { draftLog } from '../../core/logger/log'
import type { BuildFacts } from '../../core/options/runtime-config'
import { submitRecord } from '../../core/records/record-path'

function writeStartUpRecord(): void {
  submitRecord(draftLog('info', { tag: 'logbook', message: 'Server started', sources: [{ runtime: runtimeName() }] }, undefined), undefined)
}

export function recordStartUp(nitro: NitroApp, host: BuildFacts['host']): void {
  // An edge worker has no clock and no timers until its first request.
  if (host === 'edge') nitro.hooks.hookOnce('request', writeStartUpRecord)
  // After the other plugins, so that their enrichers see it.
  else queueMicrotask(writeStartUpRecord)
}

export function watchShutdown(nitro: NitroApp, host: BuildFacts['host']): void {
  // Hooked after the other plugins, so that what they log in their own `close` hooks is delivered too.
  void Promise.resolve().then(() => nitro.hooks.hook('close', shutDown))
  if (host !== 'bun') return
  // The Bun preset never calls `close`. Flush, then let the signal do what it would have done.
  for (const signal of ['SIGTERM', 'SIGINT'] as const) {
    process.once(signal, () => {
      const isHandledByApp = process.listenerCount(signal) > 0
      void shutDown().then(() => isHandledByApp || process.kill(process.pid, signal))
    })
  }
}
