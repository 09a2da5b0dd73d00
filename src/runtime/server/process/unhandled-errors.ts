import type { NitroApp } from 'nitropack/types'
import { recordError } from '../../core/errors/capture-error'
import { hostProcess } from '../../core/host-process'
import { scopeOf } from '../../core/logger/scope'
import { state } from '../../core/state'

/** Records the errors that no request's record will show. It only listens: the process lives or dies as it would. */
export function recordUnhandledErrors(nitro: NitroApp): void {
  let justMonitored: { error: unknown } | undefined

  hostProcess()?.on?.('uncaughtExceptionMonitor', (error, origin) => {
    justMonitored = { error }
    recordError(error, { origin }, undefined, 'fatal')
    state.stdout?.flush()
  })

  nitro.hooks.hook('error', (error, { event, tags = [] }) => {
    // Where Nitro traps an exception, it reports the one that the monitor just saw.
    const isRepeat = tags.includes('uncaughtException') && justMonitored?.error === error
    if (!isRepeat && !tags.includes('request')) recordError(error, { origin: tags[0] ?? 'nitro' }, scopeOf(event))
  })
}
