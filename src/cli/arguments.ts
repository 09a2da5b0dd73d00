import { parseArgs as tokenize } from 'node:util'
import { type ArgsDef, type CommandMeta, parseArgs, type ParsedArgs } from 'citty'
import { suggest } from '../runtime/core/values/suggest'
import type { Terminal } from './terminal'

/** A subcommand. `run` resolves with false when a check failed, and throws on bad use. */
export interface Command {
  meta: CommandMeta
  args: ArgsDef
  run: (rawArgs: string[], terminal: Terminal) => Promise<boolean>
}

export const ROOT_ARG = { root: { type: 'string', valueHint: 'dir', description: 'The folder of the app, if not the current one' } } as const
export const APP_ARGS = { ...ROOT_ARG, catalog: { type: 'string', valueHint: 'file', description: 'A catalog file, in place of those of the app and its layers' } } as const
export const JSON_ARG = { json: { type: 'boolean', description: 'Print JSON' } } as const

export function didYouMean(given: string, known: Iterable<string>, prefix: string = ''): string {
  const nearest = suggest(given, known)
  return nearest ? ` Did you mean "${prefix}${nearest}"?` : ''
}

function optionsIn(args: ArgsDef): Record<string, { type: 'boolean' | 'string', short?: string }> {
  const named = Object.entries(args).filter(([, { type }]) => type !== 'positional')
  return Object.fromEntries(named.map(([name, arg]) => [name, { type: arg.type === 'boolean' ? 'boolean' : 'string', ...'alias' in arg && { short: String(arg.alias) } }]))
}

/** Not when `-h` is the value of an option, as in `--grep -h`. */
export function asksForHelp(rawArgs: string[], args: ArgsDef): boolean {
  return rawArgs.includes('--help') || 'h' in tokenize({ args: rawArgs, options: optionsIn(args), strict: false }).values
}

/** citty lets unknown and repeated options pass, and a misspelt `--min` would switch a check off. */
function assertKnown(rawArgs: string[], args: ArgsDef): void {
  const options = optionsIn(args)
  const { tokens, positionals } = tokenize({ args: rawArgs, options, strict: false, tokens: true })
  const seen = new Set<string>()
  for (const token of tokens) {
    if (token.kind !== 'option') continue
    if (!Object.hasOwn(options, token.name)) throw new Error(`Unknown option ${token.rawName}.${didYouMean(token.name, Object.keys(options), '--') || ' See --help.'}`)
    if (options[token.name]!.type === 'string' && (!token.value || (!token.inlineValue && token.value.startsWith('--')))) throw new Error(`${token.rawName} needs a value.`)
    if (seen.has(token.name)) throw new Error(`--${token.name} is given twice. Give it once; a list takes commas.`)
    seen.add(token.name)
  }
  if (positionals.length && Object.keys(options).length === Object.keys(args).length) throw new Error(`Unexpected argument "${positionals[0]}". See --help.`)
}

export function defineSubcommand<const Args extends ArgsDef>(meta: CommandMeta, args: Args, run: (args: ParsedArgs<Args>, terminal: Terminal) => Promise<boolean>): Command {
  return {
    meta,
    args,
    run(rawArgs, terminal) {
      assertKnown(rawArgs, args)
      return run(parseArgs<Args>(rawArgs, args), terminal)
    },
  }
}

export function listIn(value: string | undefined): string[] {
  return value?.split(',').map(item => item.trim()).filter(Boolean) ?? []
}

/** The names in `--allow-missing`. One that is not declared is a typo, or has outlived its event. */
export function allowedToMiss(value: string | undefined, declared: string[]): string[] {
  const names = listIn(value)
  const unknown = names.find(name => !declared.includes(name))
  if (unknown) throw new Error(`--allow-missing names "${unknown}", which is not in the catalog.${didYouMean(unknown, declared)}`)
  return names
}
