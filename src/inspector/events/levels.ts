import type { Level } from '../../runtime/core/records/levels'

/** From the bottom of a bar to its top. A canvas cannot use the theme's variables, so these suit both themes. */
export const LEVEL_COLORS: Record<Level, string> = { trace: '#b3bcc4', debug: '#8794a0', info: '#5b93ee', warn: '#eaa62c', error: '#e5504f', fatal: '#9b5de5' }

export const LEVELS = Object.keys(LEVEL_COLORS) as Level[]
