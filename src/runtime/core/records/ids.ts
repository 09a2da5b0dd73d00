const IDS_PER_POOL = 256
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
  const characters = new Uint8Array(width * IDS_PER_POOL)
  const fixedPlaces = [...template].flatMap((symbol, place) => symbol === 'x' ? [] : { place, choices: symbol === 'y' ? '89ab' : symbol })
  let pool = ''
  let offset = 0

  function refill(): void {
    // Each random byte gives two digits.
    const random = randomBytes(characters.length / 2)
    for (let index = 0; index < random.length; index++) {
      characters[index * 2] = HEX_DIGITS.charCodeAt(random[index]! >> 4)
      characters[index * 2 + 1] = HEX_DIGITS.charCodeAt(random[index]! & 15)
    }
    for (const { place, choices } of fixedPlaces) {
      for (let index = place; index < characters.length; index += width) characters[index] = choices.charCodeAt(random[index >> 1]! >> (index & 1 ? 0 : 4) & choices.length - 1)
    }
    pool = new TextDecoder().decode(characters)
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
