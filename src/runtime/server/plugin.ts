import type { NitroApp } from 'nitropack/types'
import { catalogs, facts } from '#logbook/server'
import { connectCatalogs, mergeCatalogs } from '../core/catalog/connect'
import { recordEvent } from '../core/catalog/use-catalog'
import { currentScope } from '../core/logger/scope'
import { applySettings } from '../core/options/settings'
import { installOnce } from '../core/state'
import { enableAsyncScope } from '../node/async-scope'
import { tapServer } from '../node/log-files/test-taps'
import { appConfig, serverConfig } from './config'
import { bridgeHooks } from './hooks'
import { captureConsoleOutput } from './process/capture-output'
import { recordStartUp, watchShutdown } from './process/lifetime'
import { recordUnhandledErrors } from './process/unhandled-errors'
import { wrapRequests } from './request/wrap-requests'

function start(nitro: NitroApp): void {
  const config = serverConfig()
  const { baseURL, buildId } = appConfig()
  // Pages rendered at build are not traffic.
  const enabled = config.enabled && !import.meta.prerender
  applySettings({ ...config, enabled }, { ...facts.app, isDevelopment: Boolean(import.meta.dev), buildId })
  connectCatalogs(mergeCatalogs(catalogs, config.onInvalid), (entry, output) => recordEvent(entry, output, currentScope()))
  if (!enabled) return

  if (config.asyncContext) enableAsyncScope()
  if (config.captureOutput) captureConsoleOutput()
  bridgeHooks(nitro, facts.callsEvlogHooks)
  tapServer(drain => nitro.hooks.hook('logbook:drain', drain))
  wrapRequests(nitro.h3App, config, facts, baseURL)
  recordUnhandledErrors(nitro)
  watchShutdown(nitro, facts.host)
  recordStartUp(nitro, facts.host)
}

export default function logbookPlugin(nitro: NitroApp): void {
  // A layer may bring a second copy of the package.
  installOnce('nitro', () => start(nitro))
}
