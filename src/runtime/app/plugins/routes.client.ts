import { defineNuxtPlugin, useRouter } from '#app'
import { client } from '../browser/client'
import { emit } from '../browser/use-catalog'

export default defineNuxtPlugin({
  name: 'logbook:routes',
  setup(nuxtApp) {
    nuxtApp.hooks.hookOnce('app:suspense:resolve', () => {
      void emit('logbook.app_ready', { durationMs: Math.round(performance.now()), serverRendered: Boolean(nuxtApp.payload.serverRendered) })
    })

    // The router's own hooks fire once for a navigation; `page:finish` fires for each nested page.
    nuxtApp.hook('app:created', () => {
      const router = useRouter()
      let startedAt: number | undefined
      router.beforeEach(() => void (startedAt ??= performance.now()))
      router.afterEach((to, from, failure) => {
        const durationMs = Math.round(performance.now() - (startedAt ?? performance.now()))
        startedAt = undefined
        if (failure || to.path === from.path || nuxtApp.isHydrating) return
        void emit('logbook.route_changed', { from: from.path, to: to.path, route: client.context.route, durationMs })
      })
    })
  },
})
