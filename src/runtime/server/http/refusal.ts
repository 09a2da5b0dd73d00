/** Why a batch as a whole is not taken. */
export class Refusal extends Error {
  constructor(readonly status: 400 | 403 | 405 | 413 | 429 | 503, readonly reason: string, message: string, readonly retryAfterSeconds?: number) {
    super(message)
  }
}
