import { parseTime } from '../../core/catalog/event-batch'
import { isSafeId } from '../../core/records/ids'
import { type Fields, isFields } from '../../core/values/fields'
import { Refusal } from '../http/refusal'

/** A batch from any client, in the shape of ours. Nothing in its items is checked yet. */
export interface Batch {
  items: unknown[]
  buildId?: string
  sentAt?: number
  coverage?: Fields
  coverageId?: string
}

const OTHER_LEVEL_NAMES = new Map([['warning', 'warn'], ['critical', 'fatal'], ['log', 'info']])

/** evlog's and mihari's logs are flat objects, which may stand in `{ event }`. */
function fromFlatLog(given: unknown): unknown {
  const log = isFields(given) && isFields(given.event) && given.level === undefined ? given.event : given
  if (!isFields(log) || (typeof log.level !== 'string' && typeof log.message !== 'string')) return undefined
  const { level = 'info', timestamp, dt, path, route, ...fields } = log
  const levelName = typeof level === 'string' ? level.toLowerCase() : ''
  return { kind: 'log', level: OTHER_LEVEL_NAMES.get(levelName) ?? levelName, timestamp: timestamp ?? dt, context: { path: path ?? route }, fields }
}

function fromSpectraEvent(given: unknown): unknown {
  return isFields(given) ? { kind: 'event', name: given.name, payload: given.payload, timestamp: given.timestamp } : undefined
}

function notABatch(why: string): Refusal {
  return new Refusal(400, 'malformed', `${why} Send { "v": 1, "events": [...] }.`)
}

export function readBatch(body: unknown): Batch {
  if (Array.isArray(body)) return { items: body.map(fromFlatLog) }
  if (!isFields(body)) throw notABatch('The body is not a batch.')
  if (body.v === undefined) {
    if (Array.isArray(body.events)) return { items: body.events.map(fromSpectraEvent) }
    const log = fromFlatLog(body)
    if (log) return { items: [log] }
    throw notABatch('The body is neither a batch nor a log.')
  }
  if (body.v !== 1) throw notABatch('This server does not know that version of the batch format.')
  if (!Array.isArray(body.events)) throw notABatch('`events` is not a list.')
  return {
    items: body.events,
    buildId: isSafeId(body.buildId) ? body.buildId : undefined,
    sentAt: parseTime(body.sentAt),
    coverage: isFields(body.coverage) ? body.coverage : undefined,
    coverageId: isSafeId(body.coverageId) ? body.coverageId : undefined,
  }
}
