import evlog from 'evlog/nitro'
import logbook from '../../../../src/nitro'

export default { compatibilityDate: '2026-01-01', modules: [logbook(), evlog({ silent: true })] }
