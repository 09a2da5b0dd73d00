import { isFields } from '../values/fields'

function withoutQueries(text: string): string {
  return text.replace(/[^\s"'<>]+/g, (word) => {
    const query = word.indexOf('?')
    return query > 0 && query < word.length - 1 && word.lastIndexOf('/', query) >= 0 ? word.slice(0, query) : word
  })
}

/** The 404s of h3 and Nuxt and the errors of HTTP clients quote a URL. Its query goes, in place, as a record's `path` has none. */
export function removeQueries(error: unknown): unknown {
  if (!isFields(error) || typeof error.message !== 'string') return error
  const { message, stack } = error
  const cleaned = message.includes('?') ? withoutQueries(message) : message
  if (cleaned !== message) {
    error.message = cleaned
    // Only the message within the stack: a frame's query comes before its line number.
    if (typeof stack === 'string') error.stack = stack.replaceAll(message, () => cleaned)
  }
  ;[error.cause, error.errors].flat().forEach(removeQueries)
  return error
}
