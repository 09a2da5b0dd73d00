import { type CallSite, findCallSites } from '../../build/call-sites'
import { printable } from '../../runtime/core/console/printable'
import { eventNamesOf, loadAppWithCatalog } from '../app'
import { allowedToMiss, APP_ARGS, defineSubcommand, JSON_ARG } from '../arguments'
import { type Finding, findProblems } from '../source-check'
import { plural, type Terminal } from '../terminal'

function printResult(events: { name: string, callSites: CallSite[] }[], findings: Finding[], { print, paint }: Terminal): void {
  for (const { name, callSites } of events) {
    print(paint('bold', printable(name)))
    for (const { file, line, via } of callSites) print(`  ${printable(file)}:${line}${via === 'emit' ? '' : paint('dim', ` (${via})`)}`)
    if (!callSites.length) print(paint('dim', '  no call sites'))
  }
  if (findings.length) print('')
  for (const { severity, file, line, message } of findings) {
    print(`${paint(severity === 'error' ? 'red' : 'yellow', severity.padEnd(7))} ${printable(`${file}${line ? `:${line}` : ''}  ${message}`)}`)
  }
  const errors = findings.filter(({ severity }) => severity === 'error').length
  print(`\n${events.filter(event => event.callSites.length).length} of ${events.length} events have call sites. ${plural(errors, 'error')}, ${plural(findings.length - errors, 'warning')}.`)
}

export const check = defineSubcommand({ name: 'check', description: 'Find where each event is emitted, and what is unused or misused' }, {
  'allow-missing': { type: 'string', valueHint: 'a,b', description: 'Events that need no call site' },
  'strict': { type: 'boolean', description: 'Fail on warnings too' },
  ...APP_ARGS,
  ...JSON_ARG,
}, async (args, terminal) => {
  const app = await loadAppWithCatalog(terminal.cwd, args)
  const names = eventNamesOf(app)
  const allowMissing = allowedToMiss(args['allow-missing'], names)
  const sites = findCallSites({ ...app, onProgress: (done, total) => terminal.progress(() => `Parsed ${done} of ${total} files`) })
  const events = names.map(name => ({ name, callSites: sites.named.get(name) ?? [] }))
  const findings = findProblems(app, sites, allowMissing)
  if (args.json) terminal.printJson({ total: names.length, events, findings })
  else printResult(events, findings, terminal)
  return !findings.some(({ severity }) => severity === 'error' || args.strict)
})
