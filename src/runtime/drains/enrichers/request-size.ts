import { defineEnricher, type Enricher, type EnricherOptions } from './enricher'

function lengthOf(headers: Record<string, string> | undefined): number | undefined {
  const length = headers?.['content-length'] ?? ''
  return /^\d{1,15}$/.test(length) ? Number(length) : undefined
}

/** Adds `requestSize: { requestBytes, responseBytes }` to request records, for the bodies whose length is declared. */
export function createRequestSizeEnricher(options: EnricherOptions = {}): Enricher {
  return defineEnricher('requestSize', options, ({ event, headers, response }) => event.kind === 'request' ? { requestBytes: lengthOf(headers), responseBytes: lengthOf(response?.headers) } : undefined)
}
