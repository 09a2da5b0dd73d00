import type { ErrorKey } from '../catalog/registered'
import { state } from '../state'
import type { Fields } from '../values/fields'
import type { ErrorDefinition } from './error-catalog'

/** What `createError` takes. All but `cause` and `internal` is sent to the client. */
export interface ErrorOptions extends ErrorDefinition {
  cause?: unknown
  /** Details for the log alone. */
  internal?: Fields
  /** More for the client, sent beside `code`, `why`, `fix` and `link`. */
  data?: Fields
}

/** An error that says why it happened and what to do. h3 and Nuxt treat it as one of their own. */
export class LogbookError extends Error {
  /** How h3 knows an error that is meant for the client. */
  static __h3_error__ = true

  override name = 'LogbookError'
  status: number
  statusCode: number
  code?: string
  why?: string
  fix?: string
  link?: string
  /** The only part of an error, beside its status and message, that Nitro sends in production. */
  data: Fields
  declare readonly internal?: Fields

  constructor({ message, status = 500, code, why, fix, link, cause, internal, data }: ErrorOptions) {
    super(message, cause === undefined ? undefined : { cause })
    this.status = this.statusCode = status
    Object.assign(this, { code, why, fix, link })
    this.data = { ...data, code, why, fix, link }
    // Not enumerable, so that no serialiser and no error page shows it.
    Object.defineProperty(this, 'internal', { value: internal })
  }

  toJSON(): { message: string, statusCode: number, data: Fields } {
    return { message: this.message, statusCode: this.statusCode, data: this.data }
  }
}

/** Makes an error from a key of an error catalog, with any of its fields overridden. */
export function createError(key: ErrorKey, overrides?: Partial<ErrorOptions>): LogbookError
/** Makes an error from its fields, or from a message alone. */
export function createError<const Message extends string>(options: ErrorOptions | (Message extends `${string} ${string}` ? Message : Message extends `${string}.${string}` ? never : Message)): LogbookError
export function createError(input: ErrorOptions | string, overrides?: Partial<ErrorOptions>): LogbookError {
  const definition = typeof input === 'string' && state.errorDefinitions.get(input)
  const options = typeof input !== 'string' ? input : definition ? { code: input, ...definition } : { message: input }
  const error = new LogbookError({ ...options, ...overrides })
  ;(Error as { captureStackTrace?: (target: object, above: unknown) => void }).captureStackTrace?.(error, createError)
  return error
}
