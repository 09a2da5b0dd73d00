import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, extname, resolve } from 'pathe'
import type { EventEntry } from '../../runtime/core/catalog/connect'
import { printable } from '../../runtime/core/console/printable'
import type { JsonSchema } from '../../runtime/core/schemas/json-schema'
import { loadAppWithCatalog } from '../app'
import { APP_ARGS, defineSubcommand, JSON_ARG } from '../arguments'
import { exportCatalog } from '../schema/document'
import { toPython } from '../schema/python'
import { toTrackingPlan } from '../schema/tracking-plan'
import { toTypeScript } from '../schema/typescript'
import { formatJson, plural } from '../terminal'

const WRITERS: Record<string, (document: JsonSchema, events: EventEntry[]) => string> = {
  'json-schema': document => `${formatJson(document)}\n`,
  'python': toPython,
  'typescript': toTypeScript,
  'markdown': toTrackingPlan,
}

const FORMAT_OF_EXTENSION: Record<string, string> = { '.py': 'python', '.ts': 'typescript', '.mts': 'typescript', '.md': 'markdown' }

export const schema = defineSubcommand({ name: 'schema', description: 'Export the events and typed fields as a schema, types or a tracking plan' }, {
  format: { type: 'enum', options: Object.keys(WRITERS), description: 'By default what the ending of --out suggests, or else json-schema' },
  out: { type: 'string', alias: 'o', valueHint: 'file', description: 'Write to a file, not to standard output' },
  ...APP_ARGS,
  ...JSON_ARG,
}, async (args, terminal) => {
  const format = args.format ?? FORMAT_OF_EXTENSION[extname(args.out ?? '')] ?? 'json-schema'
  const app = await loadAppWithCatalog(terminal.cwd, args)
  const out = args.out && args.out !== '-' ? resolve(terminal.cwd, args.out) : undefined
  if (out && app.catalogFiles.includes(out)) throw new Error(`--out is ${args.out}, which is the catalog itself. Name another file.`)
  const content = WRITERS[format]!(await exportCatalog(app), app.events)
  if (out) {
    mkdirSync(dirname(out), { recursive: true })
    writeFileSync(out, content)
  }
  const counts = { events: app.events.length, fields: app.catalogs.fields.size }
  if (args.json && (out || format !== 'json-schema')) terminal.printJson({ format, ...counts, ...out ? { out } : { content } })
  else terminal.print(out ? `Wrote ${plural(counts.events, 'event')} and ${plural(counts.fields, 'typed field')} to ${printable(args.out!)}.` : content.trimEnd())
  return true
})
