import { createAxiomDrain } from 'evlog/axiom'
import { createGeoEnricher, createRequestSizeEnricher, createTraceContextEnricher, createUserAgentEnricher } from 'evlog/enrichers'
import { createOTLPDrain } from 'evlog/otlp'
import { createDrainPipeline } from 'nuxt-logbook/drains'

export default defineNitroPlugin((nitro) => {
  const sink = process.env.SINK!
  const enrichers = [createUserAgentEnricher(), createGeoEnricher(), createRequestSizeEnricher(), createTraceContextEnricher()]
  nitro.hooks.hook('evlog:enrich', (context) => {
    for (const enrich of enrichers) enrich(context)
  })
  nitro.hooks.hook('evlog:drain', createAxiomDrain({ baseUrl: sink, dataset: 'direct', apiKey: 'key' }))
  nitro.hooks.hook('logbook:drain', createOTLPDrain({ endpoint: sink }))
  nitro.hooks.hook('logbook:drain', createDrainPipeline({ batch: { intervalMs: 600_000 } })(createAxiomDrain({ baseUrl: sink, dataset: 'piped', apiKey: 'key' })))
})
