import { getSettings } from '../../core/options/settings'
import { withoutQuery } from '../../core/redaction/queries'
import { SECRET_KEY } from '../../core/redaction/secret-keys'
import { put } from '../../core/values/fields'

const CREDENTIAL_HEADER = /auth|signature|assertion|session|oidc|[cx]srf|-key$/
const URL_HEADER = /refer|ur[il]|path|location|query|^link$/

/** Headers as enrichers and drains get them: no credentials, no query strings, and redacted like a record. */
export function safeHeaders(headers: Record<string, string | string[] | number | undefined>): Record<string, string> {
  const safe: Record<string, string> = {}
  for (const [given, value] of Object.entries(headers)) {
    const name = given.toLowerCase()
    if (value === undefined || SECRET_KEY.test(name) || CREDENTIAL_HEADER.test(name)) continue
    put(safe, name, URL_HEADER.test(name) ? withoutQuery(String(value)) : String(value))
  }
  getSettings().redactor?.fields(safe)
  return safe
}
