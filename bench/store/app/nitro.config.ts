import logbook from '../../../src/nitro'

export default {
  compatibilityDate: '2026-01-01',
  externals: { inline: ['zod'] },
  modules: [logbook({ console: false, inspector: { token: 'bench' }, store: { driver: 'sqlite', retention: { megabytes: 10_000 } } })],
}
