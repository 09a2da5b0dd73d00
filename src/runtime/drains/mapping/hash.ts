/** 32 hex digits that tell texts apart. Not cryptographic, which Web Crypto could only give asynchronously. */
export function hashOf(text: string): string {
  return [0x01000193, 0x5BD1E995, 0x27D4EB2F, 0x165667B1].map((multiplier) => {
    let hash = 0x811C9DC5
    for (let index = 0; index < text.length; index++) {
      hash = Math.imul(hash ^ text.charCodeAt(index), multiplier)
      hash ^= hash >>> 15
    }
    return (hash >>> 0).toString(16).padStart(8, '0')
  }).join('')
}
