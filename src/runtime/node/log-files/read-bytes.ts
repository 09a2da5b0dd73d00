import { closeSync, openSync, readFileSync, readSync } from 'node:fs'
import { pipeline, Readable } from 'node:stream'
import { constants, createGunzip, gunzipSync } from 'node:zlib'
import { messageOf } from '../../core/records/notices'
import type { ByteSink } from './lines'

const CHUNK_BYTES = 64 * 1024
const MAX_UNPACKED_AT_ONCE = 1024 ** 3
/** An archive that was cut short gives what it has, and its last line is then counted as unreadable. */
const GUNZIP_OPTIONS = { finishFlush: constants.Z_SYNC_FLUSH, chunkSize: CHUNK_BYTES }

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'does not exist.',
  EISDIR: 'is a folder, not a file.',
  EACCES: 'may not be read by this user.',
  Z_DATA_ERROR: 'is a damaged gzip file.',
  ERR_BUFFER_TOO_LARGE: 'unpacks to over 1 GiB. Unpack it first, or use `logbook coverage`, which streams it.',
}

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1F && head[1] === 0x8B
}

function explain(error: unknown, label: string): unknown {
  const { code } = error as { code?: string }
  return code ? new Error(`${label} ${FILE_PROBLEMS[code] ?? `could not be read: ${messageOf(error)}`}`, { cause: error }) : error
}

async function* unpacked(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const chunks = source[Symbol.asyncIterator]()
  let head = Buffer.alloc(0)
  for (let next; head.length < 2 && !(next = await chunks.next()).done;) head = Buffer.concat([head, next.value])
  async function* whole(): AsyncGenerator<Uint8Array> {
    yield head
    yield* { [Symbol.asyncIterator]: () => chunks }
  }
  // The pipeline hands a failure on to the stream that it returns.
  yield* isGzip(head) ? pipeline(Readable.from(whole()), createGunzip(GUNZIP_OPTIONS), () => {}) : whole()
}

/** Streams bytes into a sink, unpacking gzip. `pause` is awaited after each piece, so that a slow reader of the output sets the pace. */
export async function readBytes(label: string, source: AsyncIterable<Uint8Array>, sink: ByteSink, pause?: () => unknown): Promise<void> {
  try {
    for await (const chunk of unpacked(source)) {
      sink.write(chunk)
      await pause?.()
    }
    sink.end()
  }
  catch (error) {
    throw explain(error, label)
  }
}

function* chunksOf(path: string): Generator<Uint8Array> {
  const file = openSync(path, 'r')
  try {
    const buffer = Buffer.alloc(CHUNK_BYTES)
    let length = readSync(file, buffer)
    if (!isGzip(buffer)) {
      for (; length; length = readSync(file, buffer)) yield buffer.subarray(0, length)
      return
    }
    // zlib has no synchronous stream.
    const whole = gunzipSync(readFileSync(path), { ...GUNZIP_OPTIONS, maxOutputLength: MAX_UNPACKED_AT_ONCE })
    for (let start = 0; start < whole.length; start += CHUNK_BYTES) yield whole.subarray(start, start + CHUNK_BYTES)
  }
  finally {
    closeSync(file)
  }
}

/** Like `readBytes` for a file, synchronously. Only a gzip file is held in memory whole. */
export function readBytesSync(path: string, sink: ByteSink): void {
  try {
    for (const chunk of chunksOf(path)) sink.write(chunk)
    sink.end()
  }
  catch (error) {
    throw explain(error, path)
  }
}
