import { type Stats, statSync } from 'node:fs'
import { type FileHandle, open } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import type { LogEntry } from '../../runtime/node/log-files/entries'
import { createLogParser, type LogParser } from '../../runtime/node/log-files/log-parser'
import { isGzip, readBytes } from '../../runtime/node/log-files/read-bytes'
import type { Terminal } from '../terminal'
import { expandArgument, type Input } from './files'

interface Followed {
  input: Input
  /** Held open, so that the file can be read to its end after rotation, and no new file is given its inode. */
  handle: FileHandle
  parser: LogParser
  position: number
  isPacked?: boolean
  /** When an argument last stood for it. */
  listedAt: number
}

const POLL_MS = 200
const CHUNK_BYTES = 64 * 1024
/** A server writes on to a rotated file until it is told to open the new one. */
const LINGER_MS = 5000

/** Calls `poll` until the run is stopped. */
export async function keepPolling({ signal }: Terminal, poll: () => Promise<void>): Promise<void> {
  while (!signal?.aborted) {
    await poll()
    await sleep(POLL_MS)
  }
}

function identityOf({ dev, ino }: Stats): string {
  return `${dev} ${ino}`
}

/** Reads files and all that is later added to them, across rotation. `onCaughtUp` is called after each round. */
export async function followFiles(args: string[], terminal: Terminal, onEntry: (entry: LogEntry) => void, onCaughtUp: () => void): Promise<void> {
  // By inode, so that a rotated file goes on under its new name and is not printed again. The oldest comes first.
  const followed = new Map<string, Followed>()
  const buffer = Buffer.alloc(CHUNK_BYTES)
  let isFirstRound = true

  async function startFollowing(input: Input): Promise<void> {
    const handle = await open(input.path!).catch((error: NodeJS.ErrnoException) => error.code === 'ENOENT' ? undefined : Promise.reject(error))
    if (!handle) return
    // The name may have passed to another file since it was listed.
    const identity = identityOf(await handle.stat())
    if (followed.has(identity)) await handle.close()
    else followed.set(identity, { input, handle, parser: createLogParser(input.label, onEntry), position: 0, listedAt: Date.now() })
  }

  async function listFiles(): Promise<void> {
    for (const input of args.flatMap(argument => expandArgument(argument, terminal))) {
      const stats = statSync(input.path!, { throwIfNoEntry: false })
      if (!stats && isFirstRound) terminal.warn(`${input.label} does not exist yet. Waiting for it.`)
      if (!stats?.isFile()) continue
      const known = followed.get(identityOf(stats))
      if (known) known.listedAt = Date.now()
      else await startFollowing(input)
    }
  }

  async function readNew(file: Followed): Promise<void> {
    if (file.isPacked) return
    const { input, handle } = file
    const { size } = await handle.stat()
    if (size < file.position) [file.parser, file.position] = [createLogParser(input.label, onEntry), 0]
    while (file.position < size) {
      const chunk = buffer.subarray(0, (await handle.read(buffer, 0, CHUNK_BYTES, file.position)).bytesRead)
      file.isPacked = !file.position && isGzip(chunk)
      if (file.isPacked || !chunk.length) break
      file.position += chunk.length
      file.parser.write(chunk)
      await terminal.drained()
    }
    // An archive that turns up later is a file that was already printed.
    if (file.isPacked && isFirstRound) await readBytes(input.label, input.open(), file.parser, terminal.drained)
  }

  await keepPolling(terminal, async () => {
    const staleBefore = Date.now() - LINGER_MS
    await listFiles()
    for (const [identity, file] of followed) {
      await readNew(file)
      if (isFirstRound) file.parser.warnings().forEach(terminal.warn)
      if (file.listedAt >= staleBefore) continue
      followed.delete(identity)
      await file.handle.close()
    }
    isFirstRound = false
    onCaughtUp()
  }).finally(() => Promise.all([...followed.values()].map(({ handle }) => handle.close())))
}
