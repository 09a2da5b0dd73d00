import logbook from '../../../../src/nitro'

export default {
  compatibilityDate: '2026-01-01',
  externals: { inline: ['zod'] },
  modules: [logbook({ inspector: { token: 'secret' }, store: { driver: 'clickhouse' } })],
}
