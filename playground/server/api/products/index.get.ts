import { products } from '#shared/products'

export default defineEventHandler((event) => {
  useLogger(event).set({ results: products.length })
  return products
})
