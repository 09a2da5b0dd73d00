import { stripVTControlCharacters } from 'node:util'
import { renderUsage } from 'citty'
import { join } from 'pathe'
import { readPackage } from '../build/config'
import { runtimeDirectory } from '../build/runtime-files'
import { messageOf } from '../runtime/core/records/notices'
import { asksForHelp, type Command, didYouMean } from './arguments'
import { check } from './commands/check'
import { coverage } from './commands/coverage'
import { diff } from './commands/diff'
import { schema } from './commands/schema'
import { tail } from './commands/tail'
import { createTerminal, type Host, type Terminal } from './terminal'

const COMMANDS = new Map(Object.entries({ coverage, check, schema, diff, tail }))
const EXIT_CODES = 'Exit codes: 0 passed, 1 a check failed, 2 bad use or unusable input.'

const version = (): string => readPackage(join(runtimeDirectory, '../..')).version ?? ''

async function usageOf(command: Command | undefined, colors: boolean): Promise<string> {
  const subCommands = Object.fromEntries([...COMMANDS].map(([name, { meta }]) => [name, { meta }]))
  const main = { meta: { name: 'logbook', version: version(), description: 'Check an event catalog, export it, and read logs' }, subCommands }
  const usage = command ? await renderUsage({ meta: command.meta, args: command.args }, main) : await renderUsage(main)
  return `${(colors ? usage : stripVTControlCharacters(usage)).replace(/ +$/gm, '').trimEnd()}\n\n${EXIT_CODES}`
}

async function dispatch(rawArgs: string[], terminal: Terminal): Promise<number> {
  const [name, ...rest] = rawArgs
  const command = COMMANDS.get(name ?? '')
  if (name === undefined) {
    terminal.stderr.write(`${await usageOf(undefined, false)}\n`)
    return 2
  }
  if (name === '--version' || name === '-v') terminal.print(version())
  else if (name === 'help' || name === '--help' || name === '-h') terminal.print(await usageOf(COMMANDS.get(rest[0] ?? ''), terminal.colors))
  else if (!command) throw new Error(`Unknown command "${name}".${didYouMean(name, COMMANDS.keys()) || ` Begin with one of ${[...COMMANDS.keys()].join(', ')}.`}`)
  else if (asksForHelp(rest, command.args)) terminal.print(await usageOf(command, terminal.colors))
  else return await command.run(rest, terminal) ? 0 : 1
  return 0
}

/** Runs the `logbook` command, and resolves with its exit code. */
export async function runLogbook(rawArgs: string[], host: Host): Promise<number> {
  const terminal = createTerminal(host)
  try {
    return await dispatch(rawArgs, terminal)
  }
  catch (error) {
    // citty colours its messages.
    terminal.warn(stripVTControlCharacters(messageOf(error)).replace(/^\[logbook\] /, ''))
    return 2
  }
}
