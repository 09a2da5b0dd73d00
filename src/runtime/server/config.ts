import { useRuntimeConfig } from 'nitropack/runtime'
import { facts } from '#logbook/server'
import { readEnv } from '../core/host-process'
import { serverRules } from '../core/options/module-options'
import { problemsWith } from '../core/options/rules'
import type { ServerConfig } from '../core/options/runtime-config'
import { notify } from '../core/records/notices'
import { isFields } from '../core/values/fields'

let config: ServerConfig | undefined

function variableName(prefix: string, key: string): string {
  return `${prefix}_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`
}

/** Undoes Nitro's guess at a variable's type, by the type that the option was built with. */
function asBuilt(value: unknown, built: unknown, variable: string): unknown {
  if (typeof built === 'string' && typeof value === 'number') return readEnv(variable) ?? String(value)
  if (Array.isArray(built) && typeof value === 'string') return value.split(',').map(item => item.trim()).filter(Boolean)
  if (!isFields(built) || !isFields(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, asBuilt(member, built[key], variableName(variable, key))]))
}

function readConfig(): ServerConfig {
  const given = (useRuntimeConfig() as { logbook?: Record<string, unknown> }).logbook ?? {}
  return Object.fromEntries(Object.entries(facts.config).map(([key, built]) => {
    const variable = variableName('NUXT_LOGBOOK', key)
    // `true` switches a section on, which then is as it was built.
    const value = given[key] === true && isFields(built) ? built : asBuilt(given[key] ?? built, built, variable)
    const problems = problemsWith(serverRules[key as keyof ServerConfig], value, `logbook.${key}`)
    if (problems.length) notify(`config:${key}`, `${problems.join(' ')} Check the ${variable}* variables. The built value is used.`)
    return [key, problems.length ? built : value]
  })) as unknown as ServerConfig
}

/** The options in force: as built, then overridden by the environment, and checked. */
export function serverConfig(): ServerConfig {
  return config ??= readConfig()
}

export function appConfig(): { baseURL: string, buildId?: string } {
  const { baseURL = '/', buildId } = (useRuntimeConfig() as { app?: { baseURL?: string, buildId?: string } }).app ?? {}
  return { baseURL, buildId }
}
