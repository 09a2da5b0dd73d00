import { state } from '../state'

/** One known way to fail. */
export interface ErrorDefinition {
  message: string
  /** @default 500 */
  status?: number
  /** @default the error's key, such as `stripe.card_declined` */
  code?: string
  why?: string
  fix?: string
  link?: string
}

/** Definitions under one prefix. */
export interface DefinitionCatalog<Prefix extends string, Entries> {
  readonly prefix: Prefix
  readonly entries: Entries
}

/** The result of `defineErrorCatalog`. */
export type ErrorCatalog<Prefix extends string = string, Entries = Record<string, ErrorDefinition>> = DefinitionCatalog<Prefix, Entries>

/** Augment this with `{ stripe: typeof stripeErrors }` to type `createError('stripe.card_declined')`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- filled by augmentation
export interface RegisteredErrorCatalogs {}

export type KeysOf<Catalog> = Catalog extends DefinitionCatalog<infer Prefix, infer Entries> ? `${Prefix}.${keyof Entries & string}` : never

export function registerDefinitions<Definition>(registry: Map<string, Definition>, catalog: DefinitionCatalog<string, Record<string, Definition>>): void {
  for (const [name, definition] of Object.entries(catalog.entries)) registry.set(`${catalog.prefix}.${name}`, definition)
}

/** Declares errors by key. List the result under `errors` in `defineCatalog`, so that the server loads it. */
export function defineErrorCatalog<const Prefix extends string, const Entries extends Record<string, ErrorDefinition>>(prefix: Prefix, entries: Entries): ErrorCatalog<Prefix, Entries> {
  const catalog = { prefix, entries }
  registerDefinitions(state.errorDefinitions, catalog)
  return catalog
}
