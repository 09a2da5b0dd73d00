import type { CallSite, CallSites } from '../build/call-sites'
import type { AppWithCatalog } from './app'
import { didYouMean } from './arguments'

/** Something that `logbook check` has to say about the source. */
export interface Finding {
  rule: 'unused' | 'unknown' | 'server-only' | 'unreadable' | 'deprecated' | 'dynamic'
  severity: 'error' | 'warning'
  name?: string
  file: string
  line?: number
  message: string
}

/** A file that cannot be read is one of them: if it alone emits an event, that event is an error already. */
const WARNINGS = new Set<Finding['rule']>(['deprecated', 'dynamic', 'unreadable'])

function finding(rule: Finding['rule'], { file, line }: Partial<CallSite> & { file: string }, message: string, name?: string): Finding {
  return { rule, severity: WARNINGS.has(rule) ? 'warning' : 'error', name, file, line, message }
}

/** Sets the call sites against the catalog. */
export function findProblems({ catalogs, events }: AppWithCatalog, { named, dynamic, unreadable }: CallSites, allowMissing: string[]): Finding[] {
  // A deprecated event stays declared for the tabs that still send it.
  const unused = events.filter(({ name, tags }) => !named.has(name) && !tags.deprecated && !allowMissing.includes(name))
  const advice = dynamic.length ? 'If a dynamic call does, list it in --allow-missing.' : 'Emit it, or remove it.'
  return [
    ...unused.map(({ name, file }) => finding('unused', { file: file! }, `Nothing emits "${name}". ${advice}`, name)),
    ...[...named].flatMap(([name, sites]) => sites.flatMap((site) => {
      const tags = catalogs.events.get(name)?.tags
      if (!tags) return finding('unknown', site, `"${name}" is not in the catalog.${didYouMean(name, catalogs.events.keys())}`, name)
      return [
        ...tags.side === 'server' && site.side === 'browser' ? [finding('server-only', site, `"${name}" is tagged side: 'server', but this runs in the browser. Emit it from a server route.`, name)] : [],
        ...tags.deprecated ? [finding('deprecated', site, `"${name}" is deprecated${tags.deprecated === true ? '.' : `: ${tags.deprecated}`}`, name)] : [],
      ]
    })),
    ...unreadable.map(({ file, reason }) => finding('unreadable', { file }, `The file could not be parsed, so its events are not known: ${reason}`)),
    ...dynamic.map(site => finding('dynamic', site, 'The name of this event is unknown until it runs.')),
  ]
}
