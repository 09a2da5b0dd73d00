import * as z from 'zod/mini'
import { defineCatalog, tag } from 'nuxt-logbook/core'

export default defineCatalog({
  'cart.item_added': z.object({ sku: z.string(), at: z.date(), quantity: z._default(z.number(), 1) }),
  'order.placed': tag(z.object({ user: z.string() }), { side: 'server' }),
})
