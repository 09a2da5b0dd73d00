import type { Product } from '#shared/products'

export function useCart() {
  const { emit } = useCatalog()
  const lines = useState<{ product: Product, quantity: number }[]>('cart', () => [])

  function add(product: Product) {
    const line = lines.value.find(({ product: { sku } }) => sku === product.sku)
    if (line) line.quantity++
    else lines.value.push({ product, quantity: 1 })
    emit('cart.item_added', { sku: product.sku, quantity: 1 })
  }

  return {
    lines,
    add,
    count: computed(() => lines.value.reduce((sum, line) => sum + line.quantity, 0)),
    totalCents: computed(() => lines.value.reduce((sum, line) => sum + line.quantity * line.product.priceCents, 0)),
  }
}
