import { recordError } from '../errors/capture-error'
import type { Scope } from '../logger/scope'
import { reportLostRecord } from '../records/record-path'
import { formatPath, validate } from '../schemas/schema'
import { state } from '../state'
import { isFields, valueAt } from '../values/fields'

/** Reports the declared fields of a `set` that break their schemas. Missing parts are fine: a later `set` may bring them. */
export function checkFields(fields: unknown, scope: Scope): void {
  try {
    if (!isFields(fields)) return
    for (const [key, schema] of state.catalogs?.fields ?? []) {
      const value = fields[key]
      const issues = value === undefined ? [] : validate(schema, value).issues ?? []
      const faults = issues.filter(issue => valueAt(value, issue.path) !== undefined).map(issue => ({ ...issue, path: [key, ...issue.path] }))
      if (!faults.length) continue
      const list = faults.map(issue => `${formatPath(issue)}: ${issue.code}`).join('; ')
      recordError(new TypeError(`set() was given a field that does not match the catalog's \`fields\`: ${list}`), { issues: faults }, scope, 'warn')
    }
  }
  catch (error) {
    reportLostRecord(error)
  }
}
