import { products } from '#shared/products'

export default defineEventHandler((event) => {
  const sku = getRouterParam(event, 'sku')
  useLogger(event).set({ product: { sku } })
  return products.find(product => product.sku === sku) ?? createLogbookError({ status: 404, message: 'No such product' })
})
