import { format } from 'node:util'
import { isInsideListener } from '../../core/delivery/listener-scope'
import { draftLog } from '../../core/logger/log'
import { currentScope } from '../../core/logger/scope'
import type { Level } from '../../core/records/levels'
import { submitRecord } from '../../core/records/record-path'
import { withoutQueries } from '../../core/redaction/queries'

const LEVELS_OF_METHODS = { log: 'info', info: 'info', debug: 'debug', warn: 'warn', error: 'error' } as const satisfies Record<string, Level>

/** Turns what the app and its libraries print into `log` records with the tag `console`. */
export function captureConsoleOutput(): void {
  for (const method of Object.keys(LEVELS_OF_METHODS) as (keyof typeof LEVELS_OF_METHODS)[]) {
    const print = console[method].bind(console)
    console[method] = (...values: unknown[]): void => {
      // Our own printing, and a drain's, passes through.
      if (isInsideListener()) return print(...values)
      const scope = currentScope()
      // Nitro prints the URL of a request that fails.
      submitRecord(draftLog(LEVELS_OF_METHODS[method], { tag: 'console', message: withoutQueries(format(...values)), sources: [] }, scope), scope)
    }
  }
}
