import { getCurrentInstance } from 'vue'
import { defineNuxtPlugin, useRouter } from '#app'
import { ingestPath } from '#build/logbook/browser.mjs'
import type { BrowserConfig } from '../../core/options/runtime-config'
import { attempt, client, submit } from '../browser/client'
import type { Item } from '../browser/item'
import { newTrace, randomId } from '../browser/random-id'
import { traceFetchCalls } from '../browser/trace'
import { SESSION_KEY, setConsent } from '../browser/visitor'
import type { PageState } from '../page-state'
import { createTransport } from '../transport/transport'

const MAX_DROP_REPORTS = 5

export default defineNuxtPlugin({
  name: 'logbook',
  setup(nuxtApp) {
    const { app, public: { logbook } } = nuxtApp.$config
    const config = logbook as BrowserConfig
    const { trace, emitted = [] } = (nuxtApp.payload.logbook ?? {}) as PageState
    const endpoint = config.endpoint || (ingestPath && app.baseURL.replace(/\/$/, '') + ingestPath)
    let dropReports = 0

    client.level = config.level
    client.levels = config.levels
    client.context = { sessionId: attempt(() => sessionStorage.getItem(SESSION_KEY)) ?? randomId(), buildId: app.buildId, ...trace ?? newTrace() }
    client.isReplay = (name) => {
      const instance = getCurrentInstance()
      // A component that hydrates has its element before it has mounted. `~` marks emits from plugins and middleware.
      const index = (instance ? instance.vnode.el && !instance.isMounted : nuxtApp.isHydrating) ? emitted.indexOf(instance ? name : `~${name}`) : -1
      return index >= 0 && Boolean(emitted.splice(index, 1))
    }

    // A mounted component has no server behind it.
    const isComponentTest = (import.meta as { test?: boolean }).test && '__NUXT_VITEST_ENVIRONMENT__' in window
    if (config.enabled && endpoint && !isComponentTest) {
      client.transport = createTransport({
        ...config.batch,
        endpoint,
        wrap: items => `"buildId":${JSON.stringify(app.buildId)},"events":[${items}]`,
        onDropped(dropped, reason) {
          if (dropReports++ >= MAX_DROP_REPORTS) return
          const message = `Dropped ${dropped} item(s): ${reason}`
          console.warn(`[logbook] ${message}`)
          submit({ kind: 'log', level: 'warn', tag: 'logbook', message, fields: { dropped, reason } })
        },
      })
      if (!config.consent) setConsent(true)
      if (config.trace) traceFetchCalls(config.trace === true ? [] : config.trace)
    }

    function accept(item: Item): void {
      let isDropped = !config.enabled
      const context = { item, drop: () => void (isDropped = true) }
      nuxtApp.hooks.callHookWith(listeners => listeners.forEach(listener => attempt(() => listener(context))), 'logbook:beforeSend', context)
      if (isDropped) return
      if (config.console) console.log('[logbook]', item)
      attempt(() => client.transport?.push(item))
    }

    function start(): void {
      client.accept = accept
      client.early.splice(0).forEach(accept)
    }

    nuxtApp.hook('app:error', start)
    nuxtApp.hook('app:created', () => {
      start()
      useRouter().afterEach((to, from, failure) => {
        if (failure) return
        if (to.path !== from.path && !nuxtApp.isHydrating) Object.assign(client.context, newTrace())
        client.context.route = to.matched.at(-1)?.path.replaceAll('()', '')
      })
    })
  },
})
