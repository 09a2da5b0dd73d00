import { appConfig } from '../config'

export const INSPECTOR_ROUTE = '/_logbook'

/** Where a browser finds the inspector. */
export function inspectorPath(): string {
  return appConfig().baseURL.replace(/\/$/, '') + INSPECTOR_ROUTE
}
