import { type LoggerOptions, loggerRules } from '../options/logger-options'
import { assertValid, callable, either, listOf, objectOf } from '../options/rules'
import { applySettings } from '../options/settings'
import type { DrainContext, EnrichContext, KeepContext } from '../records/record'
import { state } from '../state'

type OneOrMany<Context> = ((context: Context) => unknown) | ((context: Context) => unknown)[]

/** The module's logging options, with functions in place of Nitro's hooks. */
export interface InitLoggerOptions extends LoggerOptions {
  drain?: OneOrMany<DrainContext>
  enrich?: OneOrMany<EnrichContext>
  keep?: OneOrMany<KeepContext>
}

/** Configures logging outside Nuxt and Nitro. Each call replaces the last. It throws on a bad option. */
export function initLogger(options: InitLoggerOptions = {}): void {
  const listeners = either(callable, listOf(callable))
  assertValid(objectOf({ ...loggerRules, drain: listeners, enrich: listeners, keep: listeners }), options, 'initLogger')
  applySettings(options)
  state.listeners = { keep: [options.keep ?? []].flat(), enrich: [options.enrich ?? []].flat(), drain: [options.drain ?? []].flat() }
}
