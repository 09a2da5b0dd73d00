const IDS_PER_POOL = 128
const HEX_DIGITS = '0123456789abcdef'

function randomBytes(length: number): Uint8Array {
  const bytes = new Uint8Array(length)
  try {
    return crypto.getRandomValues(bytes)
  }
  catch {
    // Cloudflare refuses random values while a worker starts.
    return bytes.map(() => Math.random() * 256)
  }
}

/** Formats many ids at once and hands out slices, which costs a fraction of building each by itself. */
function createIdSource(template: string): () => string {
  const width = template.length
  let pool = ''
  let offset = 0

  function refill(): void {
    const bytes = randomBytes(width * IDS_PER_POOL)
    for (let place = 0; place < width; place++) {
      const symbol = template[place]!
      const choices = symbol === 'x' ? HEX_DIGITS : symbol === 'y' ? '89ab' : symbol
      const mask = choices.length - 1
      for (let index = place; index < bytes.length; index += width) bytes[index] = choices.charCodeAt(bytes[index]! & mask)
    }
    pool = new TextDecoder().decode(bytes)
    offset = 0
  }

  return () => {
    if (offset === pool.length) refill()
    return pool.slice(offset, offset += width)
  }
}

export const createUuid: () => string = /* @__PURE__ */ createIdSource('xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx')
export const createTraceId: () => string = /* @__PURE__ */ createIdSource('xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx')
export const createSpanId: () => string = /* @__PURE__ */ createIdSource('xxxxxxxxxxxxxxxx')

/** True for an id from outside that is safe to repeat in a header and a record. */
export function isSafeId(value: unknown): value is string {
  return typeof value === 'string' && /^[\w.:=+/@-]{1,128}$/.test(value)
}
