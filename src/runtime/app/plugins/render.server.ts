import { getCurrentInstance } from 'vue'
import { defineNuxtPlugin, type NuxtApp, tryUseNuxtApp } from '#app'
import type { Scope } from '../../core/logger/scope'
import type { BrowserConfig } from '../../core/options/runtime-config'
import { state } from '../../core/state'
import type { PageState } from '../page-state'

type Render = NonNullable<NuxtApp['ssrContext']>

const MAX_REPLAYED_EMITS = 1000

function routeRulesOf({ event }: Render): Record<string, unknown> {
  return event.context._nitro?.routeRules ?? {}
}

/** True if this HTML may be served to other visitors too. */
function isShared(render: Render): boolean {
  const { context, node } = render.event
  const cacheControl = ['cache-control', 'cdn-cache-control'].map(name => node.res.getHeader(name)).join()
  return Boolean(import.meta.prerender || context.cache || routeRulesOf(render).isr || /public|s-maxage/.test(cacheControl))
}

function pageState(nuxtApp: NuxtApp): PageState {
  return (nuxtApp.payload.logbook ??= {}) as PageState
}

/** Settles who records an emit that runs now and again at hydration. */
function leaveToBrowser(name: string, scope: Scope | undefined): boolean {
  const instance = getCurrentInstance()
  // With neither a component nor a plugin on the stack, this is code that only the server runs.
  const nuxtApp = tryUseNuxtApp()
  const render = nuxtApp?.ssrContext
  if (!render || (scope && scope !== render.event.context.logbook)) return false
  const config = nuxtApp.$config.public.logbook as BrowserConfig
  if (!config.enabled || render.islandContext || routeRulesOf(render).noScripts) return false
  if (config.consent || isShared(render)) return true
  const emitted = pageState(nuxtApp).emitted ??= []
  if (emitted.length < MAX_REPLAYED_EMITS) emitted.push(instance ? name : `~${name}`)
  return false
}

export default defineNuxtPlugin({
  name: 'logbook:render',
  setup(nuxtApp) {
    state.leaveToBrowser = leaveToBrowser
    nuxtApp.hook('app:rendered', () => {
      const render = nuxtApp.ssrContext!
      const scope: Scope | undefined = render.event.context.logbook
      if (scope && !render.islandContext && !isShared(render)) pageState(nuxtApp as NuxtApp).trace = { traceId: scope.traceId, spanId: scope.spanId }
    })
  },
})
