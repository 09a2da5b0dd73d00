/** What the server made of a batch. With neither flag, it may be sent again. */
export interface Answer {
  isAccepted?: boolean
  isRefused?: boolean
  retryAfter?: string | null
}

/** Rejects if no answer can be read. */
export async function postBatch(post: typeof fetch, endpoint: string, body: string, keepalive: boolean): Promise<Answer> {
  // A string body needs no preflight.
  const response = await post(endpoint, { method: 'POST', body, keepalive, signal: AbortSignal.timeout?.(20_000) })
  const { status } = response
  // A catch-all route's 200 is no receipt.
  const receipt = status === 202 && await response.json()
  if (import.meta.dev && receipt.rejected?.length) console.warn('[logbook] The server rejected', receipt.rejected)
  return { isAccepted: receipt.accepted >= 0, isRefused: status === 400 || status === 413, retryAfter: response.headers.get('retry-after') }
}
