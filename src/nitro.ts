import { mkdir, writeFile } from 'node:fs/promises'
import { defu } from 'defu'
import type { Nitro, NitroModule } from 'nitropack/types'
import { dirname, resolve } from 'pathe'
import { findCatalogs } from './build/catalogs/find-catalogs'
import { createServerConfig, exposeOptions } from './build/config'
import { AUTO_IMPORTS_ON_BOTH_SIDES, AUTO_IMPORTS_ON_THE_SERVER, setupNitro } from './build/setup-nitro'
import { typesDeclaration } from './build/templates'
import { serverRules, type ServerOptions } from './runtime/core/options/module-options'
import { assertValid, objectOf } from './runtime/core/options/rules'

export type { ServerOptions }

declare module 'nitropack/types' {
  interface NitroConfig {
    logbook?: ServerOptions
  }
}

function install(nitro: Nitro, given: ServerOptions): void {
  const options: ServerOptions = defu(given, (nitro.options as { logbook?: ServerOptions }).logbook)
  assertValid(objectOf(serverRules), options, 'logbook')
  const { rootDir, buildDir, alias, runtimeConfig, imports } = nitro.options
  const config = createServerConfig(options, { isDevelopment: nitro.options.dev, isTest: process.env.NODE_ENV === 'test' })
  exposeOptions(runtimeConfig, options, config)
  // Nitro's own prefix, NITRO_, works beside it.
  runtimeConfig.nitro.envPrefix ??= 'NUXT_'

  const catalogFiles = findCatalogs([{ rootDir, catalog: options.catalog }], alias)
  const callsEvlogHooks = !nitro.options.modules?.some(module => /evlog/.test(typeof module === 'string' ? module : module.name ?? ''))
  setupNitro(nitro, { options, config, catalogFiles, frameworkPaths: ['/_nitro/**'], callsEvlogHooks })
  if (imports) (imports.presets ??= []).push({ from: 'nuxt-logbook/server', imports: [...AUTO_IMPORTS_ON_BOTH_SIDES, ...AUTO_IMPORTS_ON_THE_SERVER] })

  nitro.hooks.hook('types:extend', async ({ tsConfig }) => {
    const file = resolve(buildDir, 'types/logbook.d.ts')
    await mkdir(dirname(file), { recursive: true })
    await writeFile(file, typesDeclaration(catalogFiles, ['server/hooks']))
    tsConfig?.include?.push(file)
  })
}

/** The server side of nuxt-logbook for a plain Nitro app: `modules: [logbook({ ... })]`. */
export default function logbook(options?: ServerOptions): NitroModule
/** What Nitro calls when the module is listed by name, with its options under the `logbook` key. */
export default function logbook(nitro: Nitro): void
export default function logbook(input: ServerOptions | Nitro = {}): NitroModule | void {
  if ('hooks' in input) return install(input, {})
  // The `logbook` command reads `options` without running the module.
  return Object.assign({ name: 'nuxt-logbook', setup: (nitro: Nitro) => install(nitro, input) }, { options: input })
}
