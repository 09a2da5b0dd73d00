import type { ConsoleFormat } from '../console/printer'
import { forEachLevel, type Level, LEVELS } from '../records/levels'
import type { SamplingOptions } from '../records/sampling'
import type { RedactOptions } from '../redaction/redactor'
import { either, flag, listOf, numberFrom, objectOf, oneOf, recordOf, type Rule, text } from './rules'

/** The options that the module and `initLogger` share. */
export interface LoggerOptions {
  /** With `false`, nothing is recorded. @default true */
  enabled?: boolean
  /** What every record says of where it comes from. */
  env?: { service?: string, environment?: string, version?: string }
  /** The least severe `log` call that is written. @default 'debug' in development, else 'info' */
  level?: Level
  /** `level`, for the logs with a given tag. */
  levels?: Record<string, Level>
  /** How records are printed. @default 'pretty' in development, else 'json' */
  console?: ConsoleFormat | false
  sampling?: SamplingOptions
  /** A request or task that takes longer than this gets `slow: true`. @default 1000 */
  slowMs?: number
  /** More to hide, or `false` to switch the built-in rules off. */
  redact?: RedactOptions | false
}

export const levelRule: Rule = oneOf(...LEVELS)

const redactTargets: Rule = either(listOf(text), recordOf(oneOf('mask', 'partial', 'remove')))

const regularExpression: Rule = {
  expects: 'a string that is a valid regular expression',
  accepts(value) {
    try {
      return typeof value === 'string' && Boolean(new RegExp(value))
    }
    catch {
      return false
    }
  },
}

export const redactRule: Rule = objectOf({ keys: redactTargets, paths: redactTargets, patterns: listOf(regularExpression) })

export const loggerRules: Record<keyof LoggerOptions, Rule> = {
  enabled: flag,
  env: objectOf({ service: text, environment: text, version: text }),
  level: levelRule,
  levels: recordOf(levelRule),
  console: oneOf('pretty', 'compact', 'verbose', 'json', false),
  sampling: objectOf({
    rates: objectOf(forEachLevel(() => numberFrom(0, 100))),
    keep: listOf(objectOf({ status: numberFrom(100, 599), duration: numberFrom(0), path: text })),
  }),
  slowMs: numberFrom(0),
  redact: either(oneOf(false), redactRule),
}
