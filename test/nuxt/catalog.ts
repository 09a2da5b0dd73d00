import * as z from 'zod'
import { defineCatalog, tag } from 'nuxt-logbook/core'

export default defineCatalog({
  'button.shown': z.object({ sku: z.string() }),
  'button.pressed': z.object({ sku: z.string(), quantity: z.number().default(1) }),
  'help.opened': z.object({}),
  'order.placed': tag(z.object({}), { side: 'server' }),
})
