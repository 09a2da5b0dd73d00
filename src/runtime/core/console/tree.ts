import type { LogbookRecord } from '../records/record'
import { type Fields, isFields } from '../values/fields'
import { createPaint, type Paint } from './colors'
import { formatDuration, formatHeadline, HEADLINE_KEYS } from './headline'
import { printable } from './printable'

/** `compact` is one line a record, `pretty` adds what the app said, and `verbose` opens every field. */
export type Density = 'compact' | 'pretty' | 'verbose'

interface Branch {
  label: string
  children?: Branch[]
}

const IN_EVERY_HEADLINE = ['timestamp', 'level', 'kind', 'source', 'service']
const ONLY_WHEN_VERBOSE = ['eventId', 'environment', 'version', 'buildId', 'traceId', 'spanId', 'parentSpanId', 'sessionId', 'logbook', 'meta']
const MAX_INLINE_LENGTH = 90
const PRETTY_FRAMES = 5

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`
  return isFields(value) ? `{ ${pairs(value)} }` : printable(String(value))
}

function pairs(fields: Fields): string {
  return Object.entries(fields).map(([key, value]) => `${printable(key)}=${inline(value)}`).join(' ')
}

function valueBranch(key: string, value: unknown, isVerbose: boolean, paint: Paint): Branch {
  const label = paint('dim', `${printable(key)}:`)
  const members = typeof value === 'object' && value !== null ? Object.entries(value) : []
  const short = isFields(value) ? pairs(value) || '{}' : inline(value)
  if (!members.length || (!isVerbose && short.length <= MAX_INLINE_LENGTH)) return { label: `${label} ${short}` }
  return { label, children: members.map(([name, member]) => valueBranch(name, member, isVerbose, paint)) }
}

function errorBranch(key: string, error: Fields, isVerbose: boolean, paint: Paint): Branch {
  const { name = 'Error', message, stack, cause, ...details } = error
  const frames = String(stack ?? '').split('\n').map(line => line.trim()).filter(line => /^at |@.+:\d+$/.test(line))
  const shownFrames = isVerbose ? frames : frames.filter(frame => !/node_modules|node:|<anonymous>\)/.test(frame)).slice(0, PRETTY_FRAMES)
  return {
    label: `${paint('dim', `${key}:`)} ${paint('red', `${inline(name)}: ${inline(message)}`)}`,
    children: [
      ...Object.entries(details).map(([detail, value]) => valueBranch(detail, value, isVerbose, paint)),
      ...shownFrames.map(frame => ({ label: paint('dim', printable(frame)) })),
      ...cause === undefined ? [] : [branchFor('cause', cause, isVerbose, paint)],
    ],
  }
}

function branchFor(key: string, value: unknown, isVerbose: boolean, paint: Paint): Branch {
  if ((key === 'error' || key === 'cause') && isFields(value) && 'message' in value) return errorBranch(key, value, isVerbose, paint)
  if (isVerbose || !Array.isArray(value) || !value.every(isFields)) return valueBranch(key, value, isVerbose, paint)
  const list = (describe: (entry: Fields) => string): Branch => ({ label: paint('dim', `${key}:`), children: value.map(entry => ({ label: describe(entry) })) })
  if (key === 'logs' && value.every(entry => 'message' in entry)) return list(entry => `${inline(entry.level)} ${inline(entry.message)}`)
  if (key === 'spans' && value.every(entry => 'durationMs' in entry)) {
    return list(span => `${inline(span.name)} ${formatDuration(Number(span.durationMs))}${span.error ? ` ${paint('red', inline(span.error))}` : ''}`)
  }
  return valueBranch(key, value, isVerbose, paint)
}

function draw(branches: Branch[], indent: string, paint: Paint): string[] {
  return branches.flatMap(({ label, children = [] }, index) => {
    const isLast = index === branches.length - 1
    return [`${paint('dim', indent + (isLast ? '└─' : '├─'))} ${label}`, ...draw(children, indent + (isLast ? '   ' : '│  '), paint)]
  })
}

/** A record as people read it: a headline, and a tree of its fields. */
export function formatRecord(record: LogbookRecord, density: Density, colors: boolean): string {
  const paint = createPaint(colors)
  const headline = formatHeadline(record, paint)
  const isVerbose = density === 'verbose'
  const shownAbove = Object.hasOwn(HEADLINE_KEYS, record.kind) ? HEADLINE_KEYS[record.kind]! : []
  const hidden = new Set([...IN_EVERY_HEADLINE, ...shownAbove, ...isVerbose ? [] : ONLY_WHEN_VERBOSE])
  if (!isVerbose && record.route === record.path) hidden.add('route')
  const entries = Object.entries(record).filter(([key]) => !hidden.has(key))
  if (density === 'compact') {
    const brief = entries.filter(([key]) => key !== 'requestId').map(([key, value]) => [key, key === 'error' && isFields(value) ? value.message : value])
    const summary = pairs(Object.fromEntries(brief))
    return summary ? `${headline} ${paint('dim', summary.length > MAX_INLINE_LENGTH ? `${summary.slice(0, MAX_INLINE_LENGTH)}…` : summary)}` : headline
  }
  return [headline, ...draw(entries.map(([key, value]) => branchFor(key, value, isVerbose, paint)), '  ', paint)].join('\n')
}
