import { createReadStream, type Stats, statSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import type { LogEntry } from '../../runtime/node/log-files/entries'
import { createLogParser, type LogParser } from '../../runtime/node/log-files/log-parser'
import { readBytes } from '../../runtime/node/log-files/read-bytes'
import type { Terminal } from '../terminal'
import { expandArgument, type Input } from './files'

interface Followed {
  parser: LogParser
  position: number
  isPacked?: boolean
}

const POLL_MS = 200

/** Calls `poll` until the run is stopped. */
export async function keepPolling({ signal }: Terminal, poll: () => Promise<void>): Promise<void> {
  while (!signal?.aborted) {
    await poll()
    await sleep(POLL_MS)
  }
}

/** Reads files and all that is later added to them, across rotation. `onCaughtUp` is called after each round. */
export async function followFiles(args: string[], terminal: Terminal, onEntry: (entry: LogEntry) => void, onCaughtUp: () => void): Promise<void> {
  // By inode, so that a rotated file goes on under its new name and is not printed again.
  let followed = new Map<number, Followed>()
  let isFirstRound = true

  async function readNew({ label, path, open }: Input, { ino, size }: Stats): Promise<Followed> {
    const known = followed.get(ino)
    const file = known && size >= known.position ? known : { parser: createLogParser(label, onEntry), position: 0 } as Followed
    if (file.isPacked || size === file.position) return file
    for await (const chunk of createReadStream(path!, { start: file.position, end: size - 1 }) as AsyncIterable<Buffer>) {
      file.isPacked = !file.position && chunk.toString('hex', 0, 2) === '1f8b'
      if (file.isPacked) break
      file.position += chunk.length
      file.parser.write(chunk)
      await terminal.drained()
    }
    // An archive that turns up later is a file that was already printed.
    if (file.isPacked && isFirstRound) await readBytes(label, open(), file.parser, terminal.drained)
    return file
  }

  await keepPolling(terminal, async () => {
    const present = new Map<number, Followed>()
    for (const input of args.flatMap(argument => expandArgument(argument, terminal))) {
      const stats = statSync(input.path!, { throwIfNoEntry: false })
      if (!stats && isFirstRound) terminal.warn(`${input.label} does not exist yet. Waiting for it.`)
      if (!stats || present.has(stats.ino)) continue
      const file = await readNew(input, stats).catch((error: NodeJS.ErrnoException) => error.code === 'ENOENT' ? undefined : Promise.reject(error))
      if (file) present.set(stats.ino, file)
      if (isFirstRound) file?.parser.warnings().forEach(terminal.warn)
    }
    followed = present
    isFirstRound = false
    onCaughtUp()
  })
}
