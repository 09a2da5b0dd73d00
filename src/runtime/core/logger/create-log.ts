import { isError } from '../errors/describe-error'
import { forEachLevel, isAtLeast, type Level } from '../records/levels'
import type { Fields } from '../values/fields'

/** What a `catch` clause gives: `unknown` itself, and none of the types that would fit it. */
export type Caught<Value> = unknown extends Value ? Value : never

/** Writes one `log` record. An Error may stand wherever fields do. */
export interface LogMethod {
  (fields: object, message?: string): void
  (tag: string, message: string): void
  <Value>(error: Caught<Value>, message?: string): void
  (message: string, fields?: object): void
}

/** A logger of single records. */
export interface Log extends Record<Level, LogMethod> {
  /** A logger that adds `fields` to each record. A function is called for each record. A `tag` field names the logger. */
  child: (fields: Fields | (() => Fields)) => Log
  /** Sets the least severe level that this logger and its children write. */
  setLevel: (level: Level) => void
  /** Sends all that is buffered. It never rejects. */
  flush: () => Promise<void>
}

/** One call, sorted out. `sources` holds the objects whose fields to merge, in rising priority. */
export interface LogCall {
  tag?: string
  message?: string
  sources: unknown[]
}

/** What differs between the server and the browser. */
export interface LogBackend {
  levelOfTag: (tag: string) => Level | undefined
  defaultLevel: () => Level
  setDefaultLevel: (level: Level) => void
  write: (level: Level, call: LogCall) => void
  flush: () => Promise<unknown>
}

/** Adds one call's arguments, in any of the four styles, to `call`. */
export function readArguments(first: unknown, second: unknown, call: LogCall = { sources: [] }): LogCall {
  if (typeof first === 'string' && typeof second === 'string') {
    call.tag = first
    call.message = second
    return call
  }
  for (const argument of [first, second]) {
    if (typeof argument === 'string') call.message = argument
    else if (isError(argument)) {
      call.message ??= argument.message
      call.sources.push({ error: argument })
    }
    else if (argument !== undefined) addSource(call, argument)
  }
  return call
}

function addSource(call: LogCall, source: unknown): void {
  call.sources.push(source)
  const tag = (source as Fields | null)?.tag
  if (typeof tag === 'string') call.tag = tag
}

/** The one implementation of `log`, for both sides. */
export function createLog(backend: LogBackend, bindings: (Fields | (() => Fields))[] = [], inheritedLevel?: () => Level | undefined): Log {
  let ownLevel: Level | undefined
  const chosenLevel = (): Level | undefined => ownLevel ?? inheritedLevel?.()
  return {
    ...forEachLevel(level => (first: unknown, second?: unknown): void => {
      const call: LogCall = { sources: [] }
      for (const binding of [...bindings, 0]) {
        try {
          if (binding) addSource(call, typeof binding === 'function' ? binding() : binding)
          else readArguments(first, second, call)
        }
        catch (error) {
          call.sources.push({ logError: error })
        }
      }
      if (isAtLeast(level, chosenLevel() ?? ((call.tag && backend.levelOfTag(call.tag)) || backend.defaultLevel()))) backend.write(level, call)
    }),
    child: fields => createLog(backend, [...bindings, fields], chosenLevel),
    setLevel: level => bindings.length ? void (ownLevel = level) : backend.setDefaultLevel(level),
    flush: async () => void await backend.flush(),
  }
}
