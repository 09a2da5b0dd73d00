import { runLater } from '../delivery/deadline'
import { runAsListener } from '../delivery/listener-scope'
import { builtInModule, hostProcess, runtimeName } from '../host-process'
import { messageOf, notify } from '../records/notices'
import { state } from '../state'
import { MEBIBYTE } from '../values/units'

export interface LineWriter {
  write: (line: string) => void
  /** Writes what is buffered. With `isLast`, it also waits a short while for a reader that lags. */
  flush: (isLast?: boolean) => void
  dropped: () => number
}

type WriteSync = (descriptor: number, data: Uint8Array) => number

interface NodeBuiltIns {
  writeSync: WriteSync
  encode: (text: string) => Uint8Array
  soon: (task: () => void) => unknown
}

const STDOUT = 1
const CHUNK_LENGTH = 32_768
const MAX_BACKLOG_BYTES = 16 * MEBIBYTE
const RETRY_MS = 20
const LAST_FLUSH_MS = 2000

/** Prints through `console.log`, marked so that captured console output does not come round again. */
export function printToConsole(text: string): void {
  try {
    runAsListener(() => console.log(text))
  }
  catch {
    // A console that fails must not keep the record from the drains.
  }
}

// `process.stdout` loses what is queued for a pipe when the process exits; the descriptor itself does not.
function createDescriptorWriter({ writeSync, encode, soon }: NodeBuiltIns): LineWriter {
  const backlog: Uint8Array[] = []
  let backlogBytes = 0
  let buffered = ''
  let isScheduled = false
  let dropped = 0

  function drop(bytes: Uint8Array, cause: string): void {
    for (let end = bytes.indexOf(10); end >= 0; end = bytes.indexOf(10, end + 1)) dropped++
    notify('stdout', `Lines for stdout are being dropped (${dropped} so far): ${cause}. Drains still receive them.`)
  }

  /** False if the reader is not ready for more. */
  function writeBacklog(): boolean {
    for (let bytes = backlog[0]; bytes; bytes = backlog[0]) {
      let written = bytes.length
      try {
        written = writeSync(STDOUT, bytes)
      }
      catch (error) {
        if ((error as { code?: string }).code === 'EAGAIN') return false
        drop(bytes, messageOf(error))
      }
      backlogBytes -= written
      if (written < bytes.length) backlog[0] = bytes.subarray(written)
      else backlog.shift()
    }
    return true
  }

  function flushWhenDue(): void {
    isScheduled = false
    flush()
  }

  function flush(isLast: boolean = false): void {
    if (buffered) {
      const bytes = encode(buffered)
      buffered = ''
      if (backlogBytes > MAX_BACKLOG_BYTES) drop(bytes, 'its reader does not keep up')
      else backlogBytes += backlog[backlog.push(bytes) - 1]!.length
    }
    if (writeBacklog()) return
    if (isLast) {
      const giveUpAt = Date.now() + LAST_FLUSH_MS
      while (!writeBacklog() && Date.now() < giveUpAt) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1)
      for (const bytes of backlog.splice(0)) drop(bytes, 'its reader did not take them before exit')
      backlogBytes = 0
    }
    else if (!isScheduled) {
      isScheduled = runLater(flushWhenDue, RETRY_MS)
    }
  }

  function write(line: string): void {
    buffered += `${line}\n`
    if (buffered.length >= CHUNK_LENGTH) return flush()
    if (isScheduled) return
    isScheduled = true
    soon(flushWhenDue)
  }

  return { write, flush, dropped: () => dropped }
}

function createWriter(): LineWriter {
  const fs = runtimeName() === 'workerd' ? undefined : builtInModule<{ writeSync?: WriteSync }>('node:fs')
  if (!fs?.writeSync) return { write: printToConsole, flush() {}, dropped: () => 0 }
  const { Buffer } = builtInModule<{ Buffer: { from: NodeBuiltIns['encode'] } }>('node:buffer')!
  const { setImmediate } = builtInModule<{ setImmediate: NodeBuiltIns['soon'] }>('node:timers')!
  // Opening the stream makes a pipe non-blocking, so a stalled reader cannot stall the server.
  void hostProcess()?.stdout
  return createDescriptorWriter({ writeSync: fs.writeSync, encode: text => Buffer.from(text), soon: setImmediate })
}

/** The process's one buffered writer of JSON lines. It writes once for each turn of the event loop. */
export function stdoutWriter(): LineWriter {
  return state.stdout ??= createWriter()
}
