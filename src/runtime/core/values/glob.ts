const WILDCARDS: Record<string, string> = { '/**': '(?:/.*)?', '**': '.*', '*': '[^/]*', '?': '[^/]' }

/** Compiles globs to one test. `*` stays within a path segment, and `/**` spans any number of them, or none. */
export function compileGlobs(globs: readonly string[]): (text: string) => boolean {
  if (!globs.length) return () => false
  const sources = globs.map(glob => glob.replace(/\/\*\*(?=\/|$)|\*\*|[*?.+^${}()|[\]\\]/g, token => WILDCARDS[token] ?? `\\${token}`))
  const pattern = new RegExp(`^(?:${sources.join('|')})/?$`)
  return text => pattern.test(text)
}
