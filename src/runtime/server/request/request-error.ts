import { snapshotError } from '../../core/errors/capture-error'
import { type ErrorDetails, isError } from '../../core/errors/describe-error'
import type { Budget } from '../../core/values/snapshot'

function isH3Error(error: Error): boolean {
  return '__h3_error__' in error.constructor && error.name !== 'LogbookError'
}

/** The error that the app threw, from under the wrapper that h3 or Nuxt put around it. */
export function describeRequestError(error: Error, budget: Budget): ErrorDetails {
  const { cause } = error
  if (!isH3Error(error)) return snapshotError(error, budget)
  if (isError(cause) && cause.message === error.message) return describeRequestError(cause, budget)
  const details = snapshotError(error, budget)
  // `createError({ ... })` keeps its own argument as the cause.
  if (!isError(cause)) delete details.cause
  // An error that has a cause of its own is not kept by the wrapper, but its stack is, and that begins with its name.
  details.name = /^(\w+)(?: \[\w+\])?:/.exec(details.stack ?? '')?.[1] ?? details.name
  return details
}
