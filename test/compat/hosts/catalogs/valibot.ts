import * as v from 'valibot'
import { defineCatalog, tag } from 'nuxt-logbook/core'

export default defineCatalog({
  'cart.item_added': v.object({ sku: v.string(), at: v.date(), quantity: v.optional(v.number(), 1) }),
  'order.placed': tag(v.object({ user: v.string() }), { side: 'server' }),
})
