import { appendFile, mkdir } from 'node:fs/promises'
import { dirname } from 'node:path'

export default defineNitroPlugin((nitro) => {
  const file = useRuntimeConfig().eventLog

  nitro.hooks.hook('logbook:drain', async ({ event }) => {
    await mkdir(dirname(file), { recursive: true })
    await appendFile(file, `${JSON.stringify(event)}\n`)
  })

  // A demo with nothing to hide. A real app checks the user's session here.
  nitro.hooks.hook('logbook:authorize', ({ allow }) => allow())
})
