import { destr } from 'destr'
import { useRuntimeConfig } from 'nitropack/runtime'
import { facts } from '#logbook/server'
import { readEnv } from '../core/host-process'
import { serverRules } from '../core/options/module-options'
import { problemsWith } from '../core/options/rules'
import type { ServerConfig } from '../core/options/runtime-config'
import { notify } from '../core/records/notices'
import { type Fields, isFields } from '../core/values/fields'

interface NitroConfig {
  logbook?: Fields
  app?: { baseURL?: string, buildId?: string }
  nitro?: { envPrefix?: string }
}

let config: ServerConfig | undefined

function nitroConfig(): NitroConfig {
  return useRuntimeConfig() as NitroConfig
}

function variableName(parent: string, key: string): string {
  return `${parent}_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`
}

/** Reads a variable as Nitro would, except that text stays text where the option was built as such. */
function readVariable(variable: string, built: unknown): unknown {
  const text = readEnv(`NITRO_${variable}`) ?? readEnv((nitroConfig().nitro?.envPrefix ?? 'NUXT_') + variable)
  const value = destr(text)
  return typeof built === 'string' && typeof value !== 'string' && value !== false ? text : value
}

/** One option: its variable, else what `runtimeConfig` holds, else what was built. Objects merge. */
function resolveOption(built: unknown, given: unknown, variable: string, isSection: boolean): unknown {
  const value = readVariable(variable, built) ?? given ?? built
  if (Array.isArray(built) && typeof value === 'string') return value.split(',').map(item => item.trim()).filter(Boolean)
  // `true` switches a section on, which then is as it was built.
  if (!isFields(built) || !(isFields(value) || (isSection && value === true))) return value
  const members = { ...built, ...isFields(given) && given, ...isFields(value) && value }
  return Object.fromEntries(Object.entries(members).map(([key, member]) => [key, resolveOption(built[key], member, variableName(variable, key), false)]))
}

function readConfig(): ServerConfig {
  return Object.fromEntries(Object.entries(facts.config).map(([key, built]) => {
    const variable = variableName('LOGBOOK', key)
    const value = resolveOption(built, nitroConfig().logbook?.[key], variable, true)
    const problems = problemsWith(serverRules[key as keyof ServerConfig], value, `logbook.${key}`)
    if (problems.length) notify(`config:${key}`, `${problems.join(' ')} Check the NUXT_${variable}* variables. The built value is used.`)
    return [key, problems.length ? built : value]
  })) as unknown as ServerConfig
}

/** The options in force: as built, then overridden by the environment, and checked. */
export function serverConfig(): ServerConfig {
  return config ??= readConfig()
}

export function appConfig(): { baseURL: string, buildId?: string } {
  const { baseURL = '/', buildId } = nitroConfig().app ?? {}
  return { baseURL, buildId }
}
