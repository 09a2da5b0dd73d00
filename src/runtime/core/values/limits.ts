export const MAX_DEPTH = 16
export const MAX_STRING_LENGTH = 16_384
export const MAX_KEY_LENGTH = 256
export const MAX_PATH_LENGTH = 2048
/** Items of one array, or keys of one object. */
export const MAX_ENTRIES = 1000
export const MAX_RECORD_BYTES = 262_144
/** Entries in each of a wide event's `events`, `logs` and `spans`. */
export const MAX_LIST_ENTRIES = 200

/** Stands where a value, or the rest of one, was cut. */
export const TRUNCATED = '[Truncated]'

export function cutText(text: string, length: number): string {
  if (text.length <= length) return text
  const splitsPair = (text.charCodeAt(length - 1) & 0xFC00) === 0xD800
  return text.slice(0, splitsPair ? length - 1 : length) + TRUNCATED
}

export function byteLength(text: string): number {
  return /[\u0080-\uFFFF]/.test(text) ? new TextEncoder().encode(text).length : text.length
}
