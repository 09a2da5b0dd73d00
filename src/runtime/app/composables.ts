import { useCatalog as useServerCatalog } from '../core/catalog/use-catalog'
import { captureError as captureServerError } from '../core/errors/capture-error'
import type { Log } from '../core/logger/create-log'
import { useLogger as useServerLogger } from '../core/logger/create-logger'
import { log as serverLog } from '../core/logger/log'
import { captureError as captureBrowserError } from './browser/capture-error'
import { log as browserLog } from './browser/log'
import { useCatalog as useBrowserCatalog } from './browser/use-catalog'
import { useLogger as useBrowserLogger } from './browser/use-logger'

// The app and Nitro both auto-import from this file, which gives each name one type, in `shared/` too.
// It therefore imports neither Vue nor h3, and each bundle keeps only its own side.

/** Emits the app's declared events. On the server they belong to the request of `event`, or else to the current one. */
export const useCatalog: typeof useServerCatalog = import.meta.client ? useBrowserCatalog as unknown as typeof useServerCatalog : useServerCatalog

/** The logger of the current request. In the browser, each of its level calls sends a record with the fields set so far. */
export const useLogger: typeof useServerLogger = import.meta.client ? useBrowserLogger : useServerLogger

/** Writes single `log` records, each with the ids of the current request or page view. */
export const log: Log = import.meta.client ? browserLog : serverLog

/** Writes an `error` record for an error that the app handled itself. */
export const captureError: typeof captureServerError = import.meta.client ? captureBrowserError : captureServerError

export { createError as createLogbookError } from '../core/errors/create-error'
export { parseError } from '../core/errors/parse-error'
