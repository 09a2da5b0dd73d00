/** The levels, from least to most severe. */
export const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'] as const

/** How severe a record is. */
export type Level = typeof LEVELS[number]

export function isLevel(value: unknown): value is Level {
  return LEVELS.includes(value as Level)
}

export function isAtLeast(level: Level, floor: Level): boolean {
  return LEVELS.indexOf(level) >= LEVELS.indexOf(floor)
}

/** One method for each level. */
export function forEachLevel<Method>(create: (level: Level) => Method): Record<Level, Method> {
  return { trace: create('trace'), debug: create('debug'), info: create('info'), warn: create('warn'), error: create('error'), fatal: create('fatal') }
}
