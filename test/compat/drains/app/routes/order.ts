export default defineEventHandler((event) => {
  useLogger(event).set({ cart: { items: 3 }, password: 'CANARY' })
  return 'ok'
})
