export default defineEventHandler((event) => {
  useCatalog(event).emit('door.opened', {})
  return 'open'
})
