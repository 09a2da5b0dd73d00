export default defineEventHandler(async (event) => {
  const { user, reply } = getQuery<{ user: string, reply?: string }>(event)
  await new Promise(resolve => setTimeout(resolve, Math.random() * 30))
  useLogger().set({ user: { id: user }, password: 'hunter2' })
  useCatalog().emit('order.placed', { user })
  if (reply === 'error') throw new Error('Failed')
  return reply === 'stream' ? new Response('streamed') : { ok: true }
})
