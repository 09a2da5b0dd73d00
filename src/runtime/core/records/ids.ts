const IDS_PER_POOL = 256
const HEX_DIGITS = '0123456789abcdef'
/** The most that one call of `getRandomValues` gives. The call costs more than the bytes. */
const RANDOM_BYTES = 65_536

let random: Uint8Array | undefined
let randomUsed = RANDOM_BYTES
let digitPairs: Uint16Array | undefined

function takeRandomBytes(length: number): Uint8Array {
  random ??= new Uint8Array(RANDOM_BYTES)
  if (randomUsed + length > RANDOM_BYTES) {
    try {
      crypto.getRandomValues(random)
    }
    catch {
      // Cloudflare refuses random values while a worker starts.
      return new Uint8Array(length).map(() => Math.random() * 256)
    }
    randomUsed = 0
  }
  return random.subarray(randomUsed, randomUsed += length)
}

/** Formats many ids at once and hands out slices, which costs a fraction of building each by itself. */
function createIdSource(template: string): () => string {
  const width = template.length
  const characters = new Uint8Array(width * IDS_PER_POOL)
  const characterPairs = new Uint16Array(characters.buffer)
  const fixedPlaces = [...template].flatMap((symbol, place) => symbol === 'x' ? [] : { place, choices: symbol === 'y' ? '89ab' : symbol })
  let pool = ''
  let offset = 0

  function refill(): void {
    const pairs = digitPairs ??= new Uint16Array(256).map((_, byte) => HEX_DIGITS.charCodeAt(byte >> 4) << 8 | HEX_DIGITS.charCodeAt(byte & 15))
    const bytes = takeRandomBytes(characterPairs.length)
    for (let index = 0; index < bytes.length; index++) characterPairs[index] = pairs[bytes[index]!]!
    for (const { place, choices } of fixedPlaces) {
      // A place with a choice is drawn from the digit that it replaces.
      for (let index = place; index < characters.length; index += width) characters[index] = choices.charCodeAt(choices.length > 1 ? HEX_DIGITS.indexOf(String.fromCharCode(characters[index]!)) % choices.length : 0)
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
