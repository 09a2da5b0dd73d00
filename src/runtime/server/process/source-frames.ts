import { readFileSync } from 'node:fs'
import { SourceMap } from 'node:module'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { NitroApp } from 'nitropack/types'
import { isFields } from '../../core/values/fields'

const FRAME = /^( +at (?:.* \()?(?:async )?)(.+):(\d+):(\d+)(\)?)$/gm

/** Returns the function that points the frames of a bundle at its sources. Without a map, it changes nothing. */
function createStackMapper(bundleUrl: string): (stack: string) => string {
  try {
    const bundle = fileURLToPath(bundleUrl)
    const map = new SourceMap(JSON.parse(readFileSync(`${bundle}.map`, 'utf8')))
    return stack => stack.replace(FRAME, (frame, call: string, file: string, line: string, column: string, end: string) => {
      const origin = file === bundleUrl || file === bundle ? map.findEntry(Number(line) - 1, Number(column) - 1) : {}
      // The entry before a place that is not mapped belongs to other code.
      if (!('originalSource' in origin) || origin.generatedLine !== Number(line) - 1) return frame
      return `${call}${resolve(dirname(bundle), origin.originalSource)}:${origin.originalLine + 1}:${origin.originalColumn + 1}${end}`
    })
  }
  catch {
    return stack => stack
  }
}

/** For development, where Nitro runs the server from one bundle and without source maps. */
export default function logbookSourceFramesPlugin(nitro: NitroApp): void {
  let mapStack: ((stack: string) => string) | undefined
  nitro.hooks.hook('logbook:enrich', ({ event }) => {
    const seen = new Set<unknown>()
    for (let error: unknown = event.error; isFields(error) && !seen.has(error); error = error.cause) {
      seen.add(error)
      if (typeof error.stack === 'string') error.stack = (mapStack ??= createStackMapper(import.meta.url))(error.stack)
    }
  })
}
