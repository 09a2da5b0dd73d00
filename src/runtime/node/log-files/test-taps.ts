import type { Catalog } from '../../core/catalog/define-catalog'
import { builtInModule, readEnv } from '../../core/host-process'
import { messageOf, notify } from '../../core/records/notices'
import type { DrainContext } from '../../core/records/record'
import { state } from '../../core/state'

/** A process that finds this variable appends a line to that file for each emit. The Vitest plugin sets it. */
export const HITS_VARIABLE = 'LOGBOOK_HITS_FILE'
/** A server that finds this variable appends each record to that file, for `watchRecords`. */
export const RECORDS_VARIABLE = 'LOGBOOK_RECORDS_FILE'

type EventNames = readonly string[]

const fingerprints = new WeakMap<EventNames, string>()

/** Tells catalogs apart across processes by their names, since two in one test run may share an event's name. */
export function fingerprintOf(eventNames: EventNames): string {
  if (!fingerprints.has(eventNames)) {
    const hash = [...JSON.stringify(eventNames.toSorted())].reduce((sum, character) => Math.imul(sum ^ character.codePointAt(0)!, 16_777_619), 2_166_136_261)
    fingerprints.set(eventNames, (hash >>> 0).toString(36))
  }
  return fingerprints.get(eventNames)!
}

/** It writes at once, because test runners kill their workers and servers without warning. */
function appenderFor(variable: string): ((line: object) => void) | undefined {
  const path = readEnv(variable)
  const fs = path && builtInModule<typeof import('node:fs')>('node:fs')
  if (!fs) return undefined
  return (line) => {
    try {
      if (!fs.existsSync(path)) fs.mkdirSync(builtInModule<typeof import('node:path')>('node:path')!.dirname(path), { recursive: true })
      fs.appendFileSync(path, `${JSON.stringify(line)}\n`)
    }
    catch (error) {
      notify(variable, `The file in ${variable} could not be written: ${messageOf(error)}`)
    }
  }
}

function hitLine(eventNames: EventNames, name: string, count: number, source?: string): object {
  return { v: 1, kind: 'hit', catalog: fingerprintOf(eventNames), name, count, source }
}

/** In a test worker: notes the emits of every catalog. */
export function tapWorker(): void {
  const append = appenderFor(HITS_VARIABLE)
  if (append) state.onPublish = (eventNames, name) => append(hitLine(eventNames, name, 1))
}

/** In a server under test: notes its emits and its browsers', before sampling, and copies its records. */
export function tapServer(addDrain: (drain: (context: DrainContext) => void) => void): void {
  const [appendHit, appendRecord] = [appenderFor(HITS_VARIABLE), appenderFor(RECORDS_VARIABLE)]
  if (appendRecord) addDrain(({ event }) => appendRecord(event))
  if (!appendHit) return
  state.onHit = ({ name, file }, source, count) => {
    const catalog = state.catalogs?.sources.find(candidate => candidate.file === file)?.catalog as Catalog | undefined
    if (catalog) appendHit(hitLine(catalog.eventNames, name, count, source))
  }
}
