export interface Product {
  sku: string
  name: string
  blurb: string
  priceCents: number
  /** The legends and hue of its picture. */
  keys: string[]
  hue: number
}

export const products: Product[] = [
  { sku: 'KB-1', name: 'Field 65', blurb: 'A compact aluminium board with quiet linear switches.', priceCents: 14900, keys: ['Q', 'W', 'E', 'R'], hue: 245 },
  { sku: 'KB-2', name: 'Ledger Numpad', blurb: 'Seventeen keys for people who live in spreadsheets.', priceCents: 5900, keys: ['7', '8', '9', '+'], hue: 160 },
  { sku: 'KC-1', name: 'Harbour Keycaps', blurb: 'Thick dye-sublimated caps that never shine.', priceCents: 7500, keys: ['←', '↑', '↓', '→'], hue: 25 },
]

export function formatPrice(cents: number): string {
  return `$${(cents / 100).toFixed(2)}`
}
