import { hostProcess } from '../host-process'
import { messageOf, notify } from '../records/notices'
import { installOnce, state } from '../state'
import { releaseWaiting } from './listeners'
import { flushAll } from './outlets'

function closeAll(): void {
  releaseWaiting()
  for (const outlet of state.outlets) {
    state.outlets.delete(outlet)
    try {
      outlet.close?.()
    }
    catch (error) {
      notify(`close:${outlet.name}`, `The drain "${outlet.name}" failed to close: ${messageOf(error)}`)
    }
  }
  state.stdout?.flush(true)
}

/** Delivers what it can within the deadline, then lets each outlet save or report the rest. */
export async function shutDown(): Promise<void> {
  await flushAll()
  closeAll()
}

/** Flushes when the event loop runs dry and closes on exit. Neither listener changes how or when a process ends. */
export function watchProcessEnd(): void {
  installOnce('process-end', () => {
    let flushedAtCount = -1
    hostProcess()?.on?.('beforeExit', () => {
      // A flush gives the loop work, after which this event fires again.
      if (flushedAtCount === state.counts.written) return
      flushedAtCount = state.counts.written
      void flushAll()
    })
    hostProcess()?.on?.('exit', closeAll)
  })
}
