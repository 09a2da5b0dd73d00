import { once } from 'node:events'
import { fstatSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Terminal } from '../terminal'

const PATIENCE_MS = 1000

/**
 * Whether anything is piped in. A shell's pipe is waited for. A program that starts this one often leaves
 * a socket open and never writes to it, so that gets only a moment.
 */
async function hasPipedInput({ stdin }: Terminal): Promise<boolean> {
  if (stdin.isTTY) return false
  const stats = stdin.fd === undefined ? undefined : fstatSync(stdin.fd)
  const settled = new AbortController()
  const { signal } = settled
  await Promise.race([once(stdin, 'readable', { signal }), once(stdin, 'end', { signal }), ...stats?.isSocket() ? [sleep(PATIENCE_MS, undefined, { signal })] : []])
  settled.abort()
  return stdin.readableLength > 0
}

/** The files that were named. With none, and no other input, standard input stands in if anything is piped. */
export async function filesOrPipe(files: string[], hasOtherInput: boolean, terminal: Terminal): Promise<string[]> {
  return files.length || hasOtherInput || !await hasPipedInput(terminal) ? files : ['-']
}
