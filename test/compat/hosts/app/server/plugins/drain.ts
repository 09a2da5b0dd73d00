import { createDrainPipeline, createHttpDrain } from 'nuxt-logbook/drains'

export default defineNitroPlugin((nitro) => {
  const { sink, intervalMs } = useRuntimeConfig()
  nitro.hooks.hook('logbook:drain', createDrainPipeline({ batch: { intervalMs } })(createHttpDrain({ endpoint: sink })))
})
