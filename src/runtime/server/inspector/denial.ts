/** An answer that the caller can act on. It is sent as JSON, and never reaches the app's error handler. */
export class Denial extends Error {
  constructor(readonly status: 400 | 401 | 403 | 404 | 405 | 429 | 503, message: string, readonly details: { signIn?: boolean } = {}) {
    super(message)
  }
}
