import { MEBIBYTE } from '../../core/values/units'

/** Takes a file piece by piece. */
export interface ByteSink {
  write: (bytes: Uint8Array) => void
  end: () => void
}

/** Longer than any record, and short enough to hold. */
export const MAX_LINE_LENGTH = 16 * MEBIBYTE

const SNIFFED_BYTES = 8

const OTHER_FORMATS: [signature: RegExp, problem: string][] = [
  [/^504b0304/, 'is a zip archive. Unpack it first'],
  [/^28b52ffd/, 'is compressed with zstd. Unpack it first, or use gzip'],
  [/^425a683[1-9]/, 'is compressed with bzip2. Unpack it first, or use gzip'],
  [/^fd377a58/, 'is compressed with xz. Unpack it first, or use gzip'],
  [/^53514c6974652066/, 'is a SQLite file. The `logbook` command reads a store with --store'],
  [/^(?:fffe0000|0000feff)/, 'is in UTF-32. Save it as UTF-8'],
]

function encodingOf(head: Buffer, label: string): string {
  const signature = head.toString('hex', 0, SNIFFED_BYTES)
  const problem = OTHER_FORMATS.find(([pattern]) => pattern.test(signature))?.[1]
  if (problem) throw new Error(`${label} ${problem}.`)
  // Without a byte-order mark, UTF-16 shows in the zero beside each ASCII character.
  if (/^(?:fffe|(?:(?!00)..00){2})/.test(signature)) return 'utf-16le'
  return /^(?:feff|(?:00(?!00)..){2})/.test(signature) ? 'utf-16be' : 'utf-8'
}

/** Decodes bytes and splits them at LF, CRLF or CR. A line that is too long to hold arrives as `undefined`. */
export function splitLines(label: string, onLine: (line: string | undefined) => void): ByteSink {
  let head = Buffer.alloc(0)
  let decoder: TextDecoder | undefined
  let unfinished: string | undefined = ''
  let isAfterReturn = false

  function split(text: string): void {
    if (!text) return
    const pieces = (isAfterReturn && text[0] === '\n' ? text.slice(1) : text).split(text.includes('\r') ? /\r\n?|\n/ : '\n')
    isAfterReturn = text.endsWith('\r')
    pieces.forEach((piece, index) => {
      if (index) {
        onLine(unfinished)
        unfinished = ''
      }
      unfinished = unfinished === undefined || unfinished.length + piece.length > MAX_LINE_LENGTH ? undefined : unfinished + piece
    })
  }

  function decode(bytes: Uint8Array, isLast: boolean): void {
    if (!decoder) {
      bytes = head = Buffer.concat([head, bytes])
      if (head.length < SNIFFED_BYTES && !isLast) return
      decoder = new TextDecoder(encodingOf(head, label))
    }
    // Zeros come from log rotation by truncation, and from UTF-16 that PowerShell appended to UTF-8.
    split(decoder.decode(bytes, { stream: !isLast }).replaceAll('\0', ''))
  }

  return {
    write: bytes => decode(bytes, false),
    end() {
      decode(new Uint8Array(), true)
      if (unfinished !== '') onLine(unfinished)
    },
  }
}
