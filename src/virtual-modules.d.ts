declare module '#logbook/server' {
  export const catalogs: import('./runtime/core/catalog/connect').CatalogSource[]
  export const facts: import('./runtime/core/options/runtime-config').BuildFacts
}

declare module '#build/logbook/browser.mjs' {
  /** Empty when the app has no ingest route. */
  export const ingestPath: string
  export const shortcuts: Record<string, string>
}

declare module '#build/logbook/catalogs.mjs' {
  export const catalogs: import('./runtime/core/catalog/connect').CatalogSource[]
  export const onInvalid: 'throw' | 'report'
}
