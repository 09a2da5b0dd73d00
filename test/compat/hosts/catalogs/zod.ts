import { z } from 'zod'
import { defineCatalog, tag } from 'nuxt-logbook/core'

export default defineCatalog({
  'cart.item_added': z.object({ sku: z.string(), at: z.date(), quantity: z.number().default(1) }),
  'order.placed': tag(z.object({ user: z.string() }), { side: 'server' }),
})
