import { snapshotError } from '../../core/errors/capture-error'
import { type ErrorDetails, isError } from '../../core/errors/describe-error'
import { isFields } from '../../core/values/fields'
import type { Budget } from '../../core/values/snapshot'

/** h3 and Nuxt each wrap what was thrown. A wrapper repeats the message of its cause and adds nothing. */
function unwrap(error: Error): Error {
  const { cause } = error
  const isWrapper = '__h3_error__' in error.constructor && error.name !== 'LogbookError' && isError(cause) && cause.message === error.message
  return isWrapper ? unwrap(cause) : error
}

function removeQuery(details: unknown, spellings: string[]): void {
  if (!isFields(details)) return
  for (const [key, value] of Object.entries(details)) {
    if (typeof value === 'string') details[key] = spellings.reduce((text, query) => text.replaceAll(query, ''), value)
    else removeQuery(value, spellings)
  }
}

function spellingsOfQuery(url: string): string[] {
  const query = url.slice(url.indexOf('?'))
  if (!url.includes('?') || query.length < 2) return []
  try {
    return [query, decodeURIComponent(query), encodeURI(query)]
  }
  catch {
    return [query]
  }
}

/** The error that the app threw. The 404 messages of h3 and Nuxt quote the URL, so its query is taken out. */
export function describeRequestError(thrown: Error, url: string, budget: Budget): ErrorDetails {
  const error = unwrap(thrown)
  const details = snapshotError(error, budget)
  // `createError({ ... })` keeps its own argument as the cause.
  if ('__h3_error__' in error.constructor && error.name !== 'LogbookError' && !isError(error.cause)) delete details.cause
  removeQuery(details, spellingsOfQuery(url))
  return details
}
