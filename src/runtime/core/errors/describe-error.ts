/** An error as a record holds it. */
export interface ErrorDetails {
  name: string
  message: string
  stack?: string
  code?: string | number
  status?: number
  why?: string
  fix?: string
  link?: string
  /** For the log alone: never part of a reply. */
  internal?: unknown
  cause?: unknown
  /** The members of an `AggregateError`. */
  errors?: unknown
}

export function isError(value: unknown): value is Error {
  // The tag also knows errors from another realm, such as a frame or a VM context.
  return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]'
}

/** Picks what a reader needs from anything thrown. The rest may be sockets and credentials, and stays behind. */
export function describeError(thrown: unknown): ErrorDetails {
  const { name = 'Error', message, stack, code, statusCode, status = statusCode, why, fix, link, internal, cause, errors } = Object(thrown)
  if (typeof message !== 'string') return typeof thrown === 'object' && thrown ? { name: 'Error', message: 'A value that is not an Error was thrown', cause: thrown } : { name: 'Error', message: String(thrown) }
  return { name, message, stack, code, status, why, fix, link, internal, cause, errors }
}
