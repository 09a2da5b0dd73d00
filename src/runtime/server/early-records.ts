import { runLater } from '../core/delivery/deadline'
import type { Exchange } from '../core/logger/scope'
import type { DrainContext } from '../core/records/record'
import { drainContext } from '../core/records/record-path'
import { state } from '../core/state'

const START_UP_MS = 10_000
const MAX_EARLY_RECORDS = 1000

/**
 * Keeps the first records of a process for drains that are hooked a little later, since Nitro does not await plugins.
 * Returns the function that gives them. It keeps only what exists anyway, because V8 sizes up the app by its first
 * requests: objects and work added here would have it allocate in old space for the life of the process.
 */
export function keepEarlyRecords(): () => DrainContext[] {
  const lines: string[] = []
  const exchanges: (Exchange | undefined)[] = []
  let startUpEndsAt: number | undefined

  function forgetIfOver(): void {
    if (startUpEndsAt === undefined || Date.now() < startUpEndsAt) return
    lines.length = exchanges.length = 0
    state.onWritten = undefined
  }

  state.onWritten = (line, exchange) => {
    startUpEndsAt ??= Date.now() + START_UP_MS
    exchanges.push(exchange)
    if (lines.push(line) < MAX_EARLY_RECORDS) return forgetIfOver()
    state.onWritten = undefined
    runLater(forgetIfOver, START_UP_MS)
  }

  return () => {
    forgetIfOver()
    return lines.map((line, index) => drainContext(JSON.parse(line), exchanges[index]))
  }
}
