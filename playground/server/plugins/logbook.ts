import { createFileDrain } from 'nuxt-logbook/node'

export default defineNitroPlugin((nitro) => {
  nitro.hooks.hook('logbook:drain', createFileDrain({ path: useRuntimeConfig().eventLog }))

  // A demo with nothing to hide. A real app checks the user's session here.
  nitro.hooks.hook('logbook:authorize', ({ allow }) => allow())
})
