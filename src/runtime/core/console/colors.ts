import { hostProcess, readEnv } from '../host-process'

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 }

export type Color = keyof typeof CODES
export type Paint = (color: Color, text: string) => string

export function createPaint(colors: boolean): Paint {
  return colors ? (color, text) => `\u001B[${CODES[color]}m${text}\u001B[0m` : (_color, text) => text
}

/** `NO_COLOR` and `FORCE_COLOR` decide; otherwise whether a person is watching. */
export function wantsColors(isWatched: boolean = hostProcess()?.stdout?.isTTY === true): boolean {
  if (readEnv('NO_COLOR')) return false
  const forced = readEnv('FORCE_COLOR')
  return forced ? forced !== '0' : isWatched
}
