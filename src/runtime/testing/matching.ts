import { isDeepStrictEqual } from 'node:util'

/** Any part of a value, at any depth. Arrays are given whole. */
export type Expected<Of> = Of extends Date ? Of : Of extends readonly (infer Item)[] ? readonly Expected<Item>[] : Of extends object ? { [Key in keyof Of]?: Expected<Of[Key]> } : Of

/** How strictly `expectSequence` compares. */
export interface SequenceMatchOptions {
  /** Lets other events come before, between and after the expected ones. */
  allowGaps?: boolean
}

export interface Difference {
  path: string[]
  expected: unknown
  actual: unknown
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]'
}

/** Where `actual` departs from the parts that `expected` names. Matchers such as `expect.any(String)` work. */
export function differencesBetween(expected: unknown, actual: unknown, path: string[] = []): Difference[] {
  const different = [{ path, expected, actual }]
  const matcher = expected as { asymmetricMatch?: (value: unknown) => boolean } | undefined
  if (typeof matcher?.asymmetricMatch === 'function') return matcher.asymmetricMatch(actual) ? [] : different
  const isSameKind = Array.isArray(expected) ? Array.isArray(actual) && actual.length === expected.length : isPlain(expected) && isPlain(actual)
  if (!isSameKind) return isDeepStrictEqual(expected, actual) ? [] : different
  return Object.entries(expected as object).flatMap(([key, part]) => differencesBetween(part, (actual as Record<string, unknown>)[key], [...path, key]))
}

/** For each expected name, its position among the actual ones. The list stops at the first that is not found. */
export function alignSequence(expected: readonly string[], actual: readonly string[], { allowGaps }: SequenceMatchOptions): number[] {
  const positions: number[] = []
  for (const name of expected) {
    const from = (positions.at(-1) ?? -1) + 1
    const position = allowGaps ? actual.indexOf(name, from) : actual[from] === name ? from : -1
    if (position < 0) break
    positions.push(position)
  }
  return positions
}

export function followsSequence(expected: readonly string[], actual: readonly string[], options: SequenceMatchOptions): boolean {
  return alignSequence(expected, actual, options).length === expected.length && (Boolean(options.allowGaps) || actual.length === expected.length)
}
