import { INSPECTOR_ROUTE } from '../../core/options/runtime-config'
import { appConfig } from '../config'

/** Where a browser finds the inspector. */
export function inspectorPath(): string {
  return appConfig().baseURL.replace(/\/$/, '') + INSPECTOR_ROUTE
}
