import { once } from 'node:events'
import type { Readable, Writable } from 'node:stream'
import { createPaint, type Paint, wantsColors } from '../runtime/core/console/colors'
import { printable } from '../runtime/core/console/printable'

/** What a run of the command has of its process. */
export interface Host {
  cwd: string
  stdin: Readable & { isTTY?: boolean, fd?: number }
  stdout: Writable & { isTTY?: boolean }
  stderr: Writable & { isTTY?: boolean }
  /** Ends `--follow`. */
  signal?: AbortSignal
}

/** Results go to stdout, and all else to stderr. */
export interface Terminal extends Host {
  colors: boolean
  paint: Paint
  /** The caller makes users' text printable, since a result may hold colours. */
  print: (text: string) => void
  printJson: (value: unknown) => void
  warn: (message: string) => void
  /** Shown only once the work has taken a while. */
  progress: (describe: () => string) => void
  endProgress: () => void
  /** Resolves when stdout can take more. */
  drained: () => Promise<unknown> | undefined
}

const PROGRESS_AFTER_MS = 1000

export function formatJson(value: unknown): string {
  return JSON.stringify(value, undefined, 2).split('\n').map(printable).join('\n')
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

export function createTerminal(host: Host): Terminal {
  const { stdout, stderr } = host
  const colors = wantsColors(stdout.isTTY === true)
  let nextProgressAt: number | undefined
  let isProgressShown = false

  function eraseProgress(): void {
    if (isProgressShown) stderr.write('\r\u001B[K')
    isProgressShown = false
  }

  function print(text: string): void {
    eraseProgress()
    stdout.write(`${text}\n`)
  }

  return {
    ...host,
    colors,
    paint: createPaint(colors),
    print,
    printJson: value => print(formatJson(value)),
    warn(message) {
      eraseProgress()
      stderr.write(`logbook: ${printable(message)}\n`)
    },
    progress(describe) {
      if (Date.now() < (nextProgressAt ??= Date.now() + PROGRESS_AFTER_MS)) return
      // A CI log cannot redraw a line, so it gets a few.
      nextProgressAt = Date.now() + (stderr.isTTY ? 100 : 5000)
      isProgressShown = stderr.isTTY === true
      stderr.write(isProgressShown ? `\r\u001B[K${printable(describe())}` : `${printable(describe())}\n`)
    },
    endProgress: eraseProgress,
    drained: () => stdout.writableNeedDrain ? once(stdout, 'drain') : undefined,
  }
}
