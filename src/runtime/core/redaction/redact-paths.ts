import { type Fields, put } from '../values/fields'
import { REDACTED } from './secret-keys'

/** `mask` hides the value, `partial` keeps its first and last two characters, and `remove` deletes the key. */
export type RedactMode = 'mask' | 'partial' | 'remove'

const SHORTEST_PARTIAL = 8

/** A key between dots, or in brackets as pino writes it: `[0]`, `[*]`, `["x-key"]`. */
const SEGMENT = /\[(["'`])(.*?)\1\]|\[([^\]]+)\]|([^.[]+)/g

/** Splits paths into keys. One with brackets is read both ways, since a form's field may be named `user[password]`. */
export function parsePaths(paths: readonly string[]): string[][] {
  return paths.flatMap((path) => {
    const dotted = path.split('.')
    const bracketed = /\[.+\]/.test(path) && Array.from(path.matchAll(SEGMENT), ([, , quoted, inBrackets, bare]) => (quoted ?? inBrackets ?? bare)!)
    return bracketed ? [dotted, bracketed] : [dotted]
  })
}

function partialMask(value: unknown): string {
  const characters = typeof value === 'string' || typeof value === 'number' ? [...String(value)] : []
  if (characters.length < SHORTEST_PARTIAL) return '****'
  return `${characters.slice(0, 2).join('')}****${characters.slice(-2).join('')}`
}

export function redactMember(holder: Fields, key: string, mode: RedactMode, replacement: unknown = REDACTED): void {
  if (mode !== 'remove') put(holder, key, mode === 'partial' ? partialMask(holder[key]) : replacement)
  else if (Array.isArray(holder)) holder[Number(key)] = null
  else Reflect.deleteProperty(holder, key)
}

/** Redacts in place what `path` names. `*` is any key or index, and a name looks into every item of an array. */
export function redactPath(value: unknown, path: readonly string[], mode: RedactMode, replacement?: unknown): void {
  if (typeof value !== 'object' || value === null) return
  const [segment, ...rest] = path as [string, ...string[]]
  if (Array.isArray(value) && !/^(?:\*|\d+)$/.test(segment)) {
    for (const item of value) redactPath(item, path, mode, replacement)
    return
  }
  const holder = value as Fields
  for (const key of segment === '*' ? Object.keys(holder) : [segment]) {
    if (!Object.hasOwn(holder, key)) continue
    if (rest.length) redactPath(holder[key], rest, mode, replacement)
    else redactMember(holder, key, mode, replacement)
  }
}
