import * as z from 'zod'
import { products } from '#shared/products'

const order = z.object({
  email: z.string(),
  card: z.enum(['good', 'declined', 'slow']),
  lines: z.array(z.object({ sku: z.string(), quantity: z.number().int().positive() })).min(1),
})

export default defineEventHandler(async (event) => {
  const logger = useLogger(event)
  const { emit } = useCatalog(event)
  const { email, card, lines } = await readValidatedBody(event, order.parse)
  const totalCents = lines.reduce((sum, { sku, quantity }) => sum + quantity * (products.find(product => product.sku === sku)?.priceCents ?? 0), 0)
  logger.set({ user: { id: 'guest' }, cart: { items: lines.length, totalCents } })

  await logger.span('charge card', () => new Promise(resolve => setTimeout(resolve, card === 'slow' ? 1200 : 40)))
  if (card === 'declined') {
    emit('payment.declined', { totalCents })
    throw createLogbookError('payment.declined', { internal: { bankCode: '05' } })
  }

  const orderId = `o-${crypto.randomUUID().slice(0, 8)}`
  emit('order.placed', { orderId, email, totalCents })
  logger.audit('order.created', { actor: 'guest', target: orderId, after: { status: 'paid', totalCents } })
  return { orderId }
})
