import { inspect } from 'node:util'
import { printable } from '../core/console/printable'
import { alignSequence, type Difference, type SequenceMatchOptions } from './matching'

const MAX_ROWS = 30
const MAX_VALUE_LENGTH = 300

export function show(value: unknown): string {
  const text = inspect(value, { depth: 6, breakLength: Infinity, compact: true })
  return printable(text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text)
}

/** An indented list under a heading. A long one keeps its end. */
export function listed(heading: string, rows: string[]): string {
  const shown = rows.length > MAX_ROWS ? [`… ${rows.length - MAX_ROWS} more`, ...rows.slice(-MAX_ROWS)] : rows
  return `${heading}:${rows.length ? shown.map(row => `\n  ${row}`).join('') : ' nothing'}`
}

export function describeDifferences(differences: Difference[]): string {
  return differences.map(({ path, expected, actual }) => `\n    ${printable(path.join('.')) || 'payload'}: expected ${show(expected)}, got ${show(actual)}`).join('')
}

/** The two sequences side by side, with a mark where they part. */
export function describeSequences(expected: readonly string[], actual: readonly string[], options: SequenceMatchOptions): string {
  const positions = alignSequence(expected, actual, options)
  const parting = (positions.at(-1) ?? -1) + 1
  const left = [...Array.from({ length: parting }, (_, row) => expected[positions.indexOf(row)] ?? ''), ...expected.slice(positions.length)].map(printable)
  const width = left.reduce((widest, name) => Math.max(widest, name.length), 'Expected'.length)
  const rows = Array.from({ length: Math.max(left.length, actual.length) }, (_, row) => {
    return `${row === parting ? '>' : ' '} ${(left[row] ?? '').padEnd(width)}  ${printable(actual[row] ?? (row === parting ? '(nothing)' : ''))}`.trimEnd()
  })
  const first = Math.max(0, parting - MAX_ROWS)
  return [`  ${'Expected'.padEnd(width)}  Emitted`, ...first ? ['  …'] : [], ...rows.slice(first, parting + MAX_ROWS), ...rows.length > parting + MAX_ROWS ? ['  …'] : []].join('\n')
}

/** An error whose stack starts in the test, at the call of `assertion`. */
export function failure(assertion: (...args: never[]) => unknown, ...paragraphs: string[]): Error {
  const error = Object.assign(new Error(paragraphs.join('\n\n')), { name: 'AssertionError' })
  Error.captureStackTrace?.(error, assertion)
  return error
}
