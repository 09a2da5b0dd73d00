import logbook from '../../../../src/nitro'

export default { compatibilityDate: '2026-01-01', modules: [logbook({ env: { service: 'shop' } })] }
