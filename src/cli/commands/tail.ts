import { printable } from '../../runtime/core/console/printable'
import { type Density, formatRecord } from '../../runtime/core/console/tree'
import type { LogbookRecord } from '../../runtime/core/records/record'
import type { LogEntry } from '../../runtime/node/log-files/entries'
import { loadApp } from '../app'
import { defineSubcommand, JSON_ARG, ROOT_ARG } from '../arguments'
import { inputsFor, readInputs } from '../input/files'
import { followFiles } from '../input/follow'
import { filesOrPipe } from '../input/piped'
import { STORE_ARG, tailStore } from '../input/store'
import { FILTER_ARGS, parseSelection } from '../record-filter'

const STORE_LIMIT = 100
const MAX_LIMIT = 100_000

function parseLimit(value: string | undefined): number | undefined {
  if (value !== undefined && !(/^\d+$/.test(value) && Number(value) <= MAX_LIMIT)) throw new Error(`--limit is "${value}", but should be a whole number up to ${MAX_LIMIT}.`)
  return value === undefined ? undefined : Number(value)
}

function render(record: LogbookRecord, density: Density | 'json', colors: boolean): string {
  try {
    // A publisher's line names no service.
    return density === 'json' ? printable(JSON.stringify(record)) : formatRecord({ ...record, service: record.service ?? 'app' }, density, colors)
  }
  catch {
    return '(a record that is nested too deeply to show)'
  }
}

export const tail = defineSubcommand({ name: 'tail', description: 'Print JSON logs or the local store as the development tree' }, {
  files: { type: 'positional', required: false, description: 'Logs or folders of them; - for standard input' },
  follow: { type: 'boolean', alias: 'f', description: 'Keep printing records as they are written' },
  limit: { type: 'string', alias: 'n', valueHint: 'count', description: `Only the last so many; for the store, ${STORE_LIMIT} unless given` },
  ...FILTER_ARGS,
  format: { type: 'enum', options: ['pretty', 'compact', 'verbose'], default: 'pretty', description: 'How much of each record to show' },
  ...STORE_ARG,
  ...ROOT_ARG,
  ...JSON_ARG,
}, async (args, terminal) => {
  const selection = parseSelection(args)
  const limit = parseLimit(args.limit)
  const show = (record: LogbookRecord): void => terminal.print(render(record, args.json ? 'json' : args.format, terminal.colors))
  if (args.store && args._.length) throw new Error('Give either files or --store, not both.')
  const files = await filesOrPipe(args._, Boolean(args.store), terminal)
  if (!files.length) {
    await tailStore(await loadApp(terminal.cwd, args.root), terminal, { path: args.store, selection, limit: limit ?? STORE_LIMIT, follow: args.follow, show })
    return true
  }

  const isLive = args.follow && files.includes('-')
  let held: LogbookRecord[] | undefined = limit === undefined || isLive ? undefined : []
  let records = 0

  function onEntry({ record }: LogEntry): void {
    if (record) records++
    if (!record || !selection.matches(record)) return
    if (!held) show(record)
    else if (held.push(record) > limit! * 2) held.splice(0, held.length - limit!)
  }

  function release(): void {
    held?.slice(Math.max(0, held.length - limit!)).forEach(show)
    held = undefined
  }

  // A pipe from a server has no end to show progress towards.
  if (!args.follow || isLive) await readInputs(inputsFor(files, terminal), terminal, onEntry, !files.includes('-'))
  else await followFiles(files, terminal, onEntry, release)
  release()
  if (!records && !args.follow) throw new Error('The input holds counts and no records. `logbook coverage` reads those.')
  return true
})
