/** Stands where a secret was. */
export const REDACTED = '[REDACTED]'

/** Keys are judged by how they end, so `accessToken` is a secret and `inputTokens` and `tokenCount` are not. */
export const SECRET_KEY = /(?:pass(?:word|wd|phrase)(?:.?(?:hash|confirm\w*))?|pwd|secret|token|(?:api|private|access|secret).?key|authorization|cookies?|credentials?|card.?number|cv[vc]|jwt)s?(?<!tokens)$/i
