import { asFields, type Fields, isFields } from '../values/fields'

/** An error in one shape, wherever it came from. */
export interface ParsedError {
  message: string
  status: number
  code?: string
  why?: string
  fix?: string
  link?: string
  /** What was passed in. */
  raw: unknown
}

/** Reads what `createError` said out of an error from `$fetch`, `useFetch`, `useError` or a plain `catch`. */
export function parseError(error: unknown): ParsedError {
  const outer = asFields(error)
  // Nuxt hands `data` to the error page as JSON text.
  const body = asFields(outer.data)
  const layers = [asFields(body.data), body, outer]
  const find = (key: string, within: Fields[] = layers): string | undefined => within.map(layer => layer[key]).find((value): value is string => typeof value === 'string' && value !== '')
  return {
    message: find('message', [body, outer]) ?? find('statusMessage') ?? (typeof error === 'string' ? error : 'Unknown error'),
    status: Number(outer.statusCode ?? outer.status ?? body.statusCode) || 500,
    code: find('code'),
    why: find('why'),
    fix: find('fix'),
    link: find('link'),
    raw: error,
  }
}

/** True for the error of an operation that was cancelled through an `AbortSignal`, also when `$fetch` wrapped it. */
export function isAbortError(error: unknown): boolean {
  return [error, asFields(error).cause].some(candidate => isFields(candidate) && (candidate.name === 'AbortError' || candidate.code === 'ABORT_ERR'))
}
