import { resolve } from 'pathe'
import { findCatalogs } from '../../build/catalogs/find-catalogs'
import type { Catalog } from '../../runtime/core/catalog/define-catalog'
import { type CoverageReport, summarizeCoverage } from '../../runtime/core/publishers/coverage'
import { hitsIn } from '../../runtime/node/log-files/entries'
import { createTally } from '../../runtime/node/log-files/tally'
import { fingerprintOf } from '../../runtime/node/log-files/test-taps'
import { writeCoverageMarkdown } from '../../runtime/node/report-coverage'
import { eventNamesOf, loadApp, withCatalog } from '../app'
import { allowedToMiss, APP_ARGS, defineSubcommand, JSON_ARG } from '../arguments'
import { printCoverageTable } from '../coverage-table'
import { inputsFor, readInputs } from '../input/files'
import { filesOrPipe } from '../input/piped'
import { fetchCoverage } from '../input/running-app'
import { readStoredHits, STORE_ARG } from '../input/store'

function parseMinimum(value: string | undefined): number {
  const percent = value === undefined ? 0 : /^\d+(?:\.\d+)?%?$/.test(value) ? Number.parseFloat(value) : Number.NaN
  if (!(percent <= 100)) throw new Error(`--min is "${value}", but should be a percentage from 0 to 100.`)
  return percent
}

/** Events that may be missing, and are, count neither for nor against. */
function percentOfRequired({ hit, missed }: CoverageReport): number {
  return hit.length ? hit.length * 100 / (hit.length + missed.length) : 0
}

export const coverage = defineSubcommand({ name: 'coverage', description: 'Show which declared events have fired' }, {
  'files': { type: 'positional', required: false, description: 'Logs, tallies, earlier reports or folders of them; - for standard input' },
  'url': { type: 'string', description: 'A running app to ask' },
  'token': { type: 'string', description: 'Its inspector\'s token, if not NUXT_LOGBOOK_INSPECTOR_TOKEN' },
  ...STORE_ARG,
  'min': { type: 'string', valueHint: 'percent', description: 'Fail if fewer of the events fired' },
  'allow-missing': { type: 'string', valueHint: 'a,b', description: 'Events that need not fire' },
  'markdown': { type: 'string', valueHint: 'file', description: 'Also write the report as Markdown' },
  'quiet': { type: 'boolean', description: 'Show no progress' },
  ...APP_ARGS,
  ...JSON_ARG,
}, async (args, terminal) => {
  const minimum = parseMinimum(args.min)
  const app = await loadApp(terminal.cwd, args.root)
  const remote = args.url ? await fetchCoverage(args.url, args.token ?? process.env.NUXT_LOGBOOK_INSPECTOR_TOKEN) : undefined
  // Away from its source, a running app can still say what it declares.
  const local = remote?.names.length && !args.catalog && !findCatalogs(app.homes, app.alias).length ? undefined : await withCatalog(app, terminal.cwd, args.catalog)
  const names = local ? eventNamesOf(local) : remote!.names
  const allowMissing = allowedToMiss(args['allow-missing'], names)

  const tally = createTally(names, local?.catalogs.sources.map(({ catalog }) => fingerprintOf((catalog as Catalog).eventNames)))
  const files = await filesOrPipe(args._, Boolean(remote || args.store), terminal)
  remote?.hits.forEach(tally.add)
  await readInputs(inputsFor(files, terminal), terminal, entry => hitsIn(entry).forEach(tally.add), !args.quiet)
  if (args.store || (!files.length && !remote)) (await readStoredHits(app, terminal, args.store)).forEach(tally.add)
  if (tally.strangers.size) terminal.warn(`Not in the catalog, and so not counted: ${[...tally.strangers].join(', ')}`)

  const report = summarizeCoverage(tally.snapshot(), names, allowMissing)
  if (args.markdown) writeCoverageMarkdown(resolve(terminal.cwd, args.markdown), report)
  if (args.json) terminal.printJson(report)
  else printCoverageTable(tally, report, terminal)

  const percent = percentOfRequired(report)
  if (percent < minimum) terminal.warn(`Coverage is ${Math.floor(percent * 10) / 10}%, below the minimum of ${minimum}%.`)
  return percent >= minimum
})
