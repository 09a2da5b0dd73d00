const LONGEST_WORTH_COMPARING = 200

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column)
  for (let row = 1; row <= a.length; row++) {
    const current = [row]
    for (let column = 1; column <= b.length; column++) {
      current[column] = Math.min(previous[column]! + 1, current[column - 1]! + 1, previous[column - 1]! + (a[row - 1] === b[column - 1] ? 0 : 1))
    }
    previous = current
  }
  return previous[b.length]!
}

/** The candidate that `name` is most likely a misspelling of, if any is close. */
export function suggest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_WORTH_COMPARING) return undefined
  let nearest: string | undefined
  let limit = Math.max(2, Math.floor(name.length / 3))
  for (const candidate of candidates) {
    const distance = Math.abs(candidate.length - name.length) > limit ? Infinity : editDistance(name.toLowerCase(), candidate.toLowerCase())
    if (distance > limit) continue
    nearest = candidate
    limit = distance - 1
  }
  return nearest
}
