import { existsSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { dirname, join } from 'pathe'

// This file is `src/build/…` in a checkout, and is bundled into `dist/` or `dist/shared/` in the package.
const here = dirname(fileURLToPath(import.meta.url))

export const runtimeDirectory: string = existsSync(join(here, 'runtime')) ? join(here, 'runtime') : join(here, '../runtime')

/** The path of a runtime module: TypeScript in a checkout, JavaScript in the package. */
export function runtimeFile(name: string): string {
  const built = join(runtimeDirectory, `${name}.js`)
  return existsSync(built) ? built : join(runtimeDirectory, `${name}.ts`)
}

/** Points our entry points at this copy, so that a layer with a copy of its own still ends up with one. */
export function entryAliases(): Record<string, string> {
  const entries = ['core', 'drains', 'node', 'server', 'testing']
  return Object.fromEntries(entries.map(entry => [`nuxt-logbook/${entry}`, join(runtimeDirectory, entry, 'index')]))
}
