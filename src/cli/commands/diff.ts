import { printable } from '../../runtime/core/console/printable'
import type { JsonSchema } from '../../runtime/core/schemas/json-schema'
import { findJsonValues } from '../../runtime/node/log-files/json-values'
import { splitLines } from '../../runtime/node/log-files/lines'
import { readBytes } from '../../runtime/node/log-files/read-bytes'
import { loadAppWithCatalog } from '../app'
import { APP_ARGS, defineSubcommand, JSON_ARG } from '../arguments'
import { type Change, compareCatalogs } from '../diff/compare-catalogs'
import { isBreaking } from '../diff/compare-schemas'
import { type Input, inputsFor } from '../input/files'
import { exportCatalog, isExport } from '../schema/document'
import { plural, type Terminal } from '../terminal'

/** It is read as a log is, since it too may have come through a redirect, behind npm's banner. */
async function readExport({ label, open }: Input): Promise<JsonSchema> {
  let document: JsonSchema | undefined
  let problem = 'is empty'
  let garbled: string | undefined
  const values = findJsonValues({
    onValue: value => isExport(value, label) ? document = value : problem = 'is not an export of a catalog',
    onUnreadable: () => problem = 'is not valid JSON, or was cut short',
  })
  await readBytes(label, open(), splitLines(label, (line) => {
    if (line?.includes('\uFFFD')) garbled ??= line.trim().slice(0, 60)
    values.write(line)
  }))
  values.end()
  if (!document) throw new Error(`${label} ${problem}. Make it with \`logbook schema --out FILE\`.`)
  if (garbled) throw new Error(`${label} has characters that could not be decoded (${garbled}). Save it as UTF-8.`)
  return document
}

function printChanges(breaking: Change[], compatible: Change[], { print, paint }: Terminal): void {
  const describe = ({ event, path, message }: Change): string => printable(`${[event ?? 'typed field', path].filter(Boolean).join(' › ')}: ${message}`)
  for (const change of breaking) print(`${paint('red', 'breaking  ')} ${describe(change)}`)
  for (const change of compatible) print(`${paint('green', 'compatible')} ${describe(change)}`)
  print(breaking.length + compatible.length ? `\n${plural(breaking.length, 'breaking change')}, ${compatible.length} compatible.` : 'No changes.')
}

export const diff = defineSubcommand({ name: 'diff', description: 'Fail on catalog changes that break readers or open tabs' }, {
  old: { type: 'positional', description: 'An earlier result of `logbook schema`; - for standard input' },
  ...APP_ARGS,
  ...JSON_ARG,
}, async (args, terminal) => {
  const [input, ...more] = inputsFor(args._, terminal)
  if (more.length) throw new Error('Give one earlier export. It is compared with the catalog as it is now.')
  const changes = compareCatalogs(await readExport(input!), await exportCatalog(await loadAppWithCatalog(terminal.cwd, args)))
  const [breaking, compatible] = [changes.filter(isBreaking), changes.filter(change => !isBreaking(change))]
  if (args.json) terminal.printJson({ breaking, compatible })
  else printChanges(breaking, compatible, terminal)
  return !breaking.length
})
