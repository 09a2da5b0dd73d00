import { isFields } from '../values/fields'
import { cutText, MAX_PATH_LENGTH } from '../values/limits'

export function withoutQuery(url: string): string {
  const end = url.search(/[?#]/)
  return end < 0 ? url : url.slice(0, end)
}

/** A URL's path as a record holds it. */
export function recordedPath(url: string): string {
  return cutText(withoutQuery(url), MAX_PATH_LENGTH)
}

function cutAtQuery(word: string): string {
  const query = word.indexOf('?')
  return query > 0 && query < word.length - 1 && word.lastIndexOf('/', query) >= 0 ? word.slice(0, query) : word
}

/** The 404s of h3 and Nuxt and the errors of HTTP clients quote a URL. Its query goes, as a record's `path` has none. */
export function withoutQueries(message: string): string {
  return message.includes('?') ? message.replace(/[^\s"'<>]+/g, cutAtQuery) : message
}

/** Applies {@link withoutQueries} in place to one error's details, and returns them. */
export function removeQueries<Details>(details: Details): Details {
  if (!isFields(details) || typeof details.message !== 'string') return details
  const { message, stack } = details
  const cleaned = withoutQueries(message)
  if (cleaned === message) return details
  // Only the message within the stack: a frame's query comes before its line number.
  return Object.assign(details, { message: cleaned }, typeof stack === 'string' && { stack: stack.replaceAll(message, () => cleaned) })
}
