declare module '#logbook/store' {
  type Store = import('../../runtime/store/store').Store
  export function openStore(options: import('../../runtime/core/options/store-options').StoreOptions): Store | Promise<Store>
}

declare module '#logbook/inspector' {
  /** In base64. */
  export const assets: Record<'app.js' | 'app.css', string>
  export const assetsVersion: string
  /** Vite's `server.allowedHosts`, in development. */
  export const devServerHosts: string[]
  /** `undefined` in production, and until the first scan is done. */
  export function readCallSites(): Promise<[name: string, sites: import('../../runtime/server/inspector/replies').CallSiteSummary[]][] | undefined>
}
