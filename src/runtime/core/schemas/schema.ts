import { isThenable } from '../delivery/deadline'

interface StandardIssue {
  readonly message: string
  readonly path?: ReadonlyArray<PropertyKey | { readonly key: PropertyKey }> | undefined
}

type StandardResult<Output> = { readonly value: Output, readonly issues?: undefined } | { readonly issues: ReadonlyArray<StandardIssue> }

/** Any synchronous [Standard Schema](https://standardschema.dev): zod 3 or 4, `zod/mini`, Valibot and others. */
export interface Schema<Input = unknown, Output = Input> {
  readonly '~standard': {
    readonly version: 1
    readonly vendor: string
    readonly validate: (value: unknown) => StandardResult<Output> | Promise<StandardResult<Output>>
    readonly types?: { readonly input: Input, readonly output: Output } | undefined
  }
}

/** Event names and their schemas. */
export type SchemaMap = Record<string, Schema>

/** What `emit` takes for a schema. */
export type InputOf<Of> = Of extends Schema ? NonNullable<Of['~standard']['types']>['input'] : never

/** What publishers and drains get for a schema. */
export type OutputOf<Of> = Of extends Schema ? NonNullable<Of['~standard']['types']>['output'] : never

/** Where a value failed its schema. It holds no part of the value. */
export interface SchemaIssue {
  path: (string | number)[]
  /** The validator's name for the fault, such as `invalid_type`. */
  code: string
}

/** `messages` are the validator's own sentences, which may quote the value. */
export type Validation = { value: unknown, issues?: undefined } | { issues: SchemaIssue[], messages: string[] }

export function isSchema(value: unknown): value is Schema {
  return typeof (value as Schema | undefined)?.['~standard']?.validate === 'function'
}

function toIssue(issue: StandardIssue & { code?: unknown, type?: unknown }): SchemaIssue {
  const keys = [...issue.path ?? []].map(segment => typeof segment === 'object' ? segment.key : segment)
  return { path: keys.map(key => typeof key === 'number' ? key : String(key).slice(0, 100)), code: String(issue.code ?? issue.type ?? 'invalid') }
}

function failure(code: string, message: string): Validation {
  return { issues: [{ path: [], code }], messages: [message] }
}

/** Runs a schema once. A schema that throws, or that is async, counts as a failure. */
export function validate(schema: Schema, input: unknown): Validation {
  try {
    const result = schema['~standard'].validate(input)
    if (isThenable(result)) {
      // zod answers with a promise when a transform throws, too.
      result.then(undefined, () => {})
      return failure('async_or_threw', 'the schema is async, or one of its transforms threw; event schemas must be synchronous')
    }
    return result.issues ? { issues: result.issues.map(toIssue), messages: result.issues.map(issue => issue.message) } : result
  }
  catch (error) {
    return failure('threw', `the schema threw: ${String(error)}`)
  }
}

export function formatPath(issue: SchemaIssue): string {
  return issue.path.join('.') || '(payload)'
}

/** The schemas of an object schema's fields, where the validator shows them. */
export function shapeOf(schema: unknown): SchemaMap | undefined {
  const { shape, entries } = schema as { shape?: SchemaMap, entries?: SchemaMap }
  const members = shape ?? entries
  return typeof members === 'object' && members !== null && Object.values(members).every(isSchema) ? members : undefined
}
