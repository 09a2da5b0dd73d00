import type { BeforeSendContext } from './browser/item'

/** What the server tells the browser about the page that it rendered for this visitor alone. */
export interface PageState {
  trace?: { traceId?: string, spanId?: string }
  /** The name of each emit that the server recorded and that hydration will run again. */
  emitted?: string[]
}

declare module '#app' {
  interface RuntimeNuxtHooks {
    'logbook:beforeSend': (context: BeforeSendContext) => void
  }
}
