import { createPrinter, type Printer } from '../console/printer'
import { watchProcessEnd } from '../delivery/shutdown'
import { hostProcess, readEnv } from '../host-process'
import { isLevel, type Level } from '../records/levels'
import { notify } from '../records/notices'
import { createSampler, type Sampler } from '../records/sampling'
import { createRedactor, type Redactor } from '../redaction/redactor'
import { state } from '../state'
import type { LoggerOptions } from './logger-options'

/** Options in the form that the hot path wants: defaults filled in and patterns compiled. */
export interface Settings {
  enabled: boolean
  isDevelopment: boolean
  service: string
  environment: string
  version: string | undefined
  buildId: string | undefined
  level: Level
  levels: Map<string, Level>
  slowMs: number
  sampler: Sampler
  redactor: Redactor | undefined
  print: Printer | undefined
}

/** What only the framework knows. */
export interface HostFacts {
  isDevelopment?: boolean
  buildId?: string
  name?: string
  version?: string
}

export const DEFAULT_SLOW_MS = 1000

function levelFromEnvironment(): Level | undefined {
  const level = readEnv('LOG_LEVEL')?.toLowerCase()
  if (level === undefined || isLevel(level)) return level
  notify('LOG_LEVEL', `LOG_LEVEL is "${level}", which is ignored. Use trace, debug, info, warn, error or fatal.`)
}

export function applySettings(options: LoggerOptions, host: HostFacts = {}): Settings {
  const environment = options.env?.environment || readEnv('NODE_ENV') || (host.isDevelopment === false ? 'production' : 'development')
  const isDevelopment = host.isDevelopment ?? environment === 'development'
  const format = options.console ?? (isDevelopment && hostProcess()?.stdout?.isTTY ? 'pretty' : 'json')
  watchProcessEnd()
  return state.settings = {
    enabled: options.enabled ?? true,
    isDevelopment,
    service: options.env?.service || readEnv('SERVICE_NAME') || readEnv('OTEL_SERVICE_NAME') || host.name || 'app',
    environment,
    version: options.env?.version || readEnv('APP_VERSION') || host.version,
    buildId: host.buildId,
    level: (readEnv('NUXT_LOGBOOK_LEVEL') ? undefined : levelFromEnvironment()) ?? options.level ?? (isDevelopment ? 'debug' : 'info'),
    levels: new Map(Object.entries(options.levels ?? {})),
    slowMs: options.slowMs ?? DEFAULT_SLOW_MS,
    sampler: createSampler(options.sampling),
    redactor: options.redact === false ? undefined : createRedactor(options.redact),
    print: format ? createPrinter(format, host.isDevelopment || undefined) : undefined,
  }
}

export function getSettings(): Settings {
  return state.settings ?? applySettings({})
}
