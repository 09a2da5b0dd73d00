import { defineNuxtPlugin } from '#app'
import { shortcuts } from '#build/logbook/browser.mjs'
import { trackActions } from '../interactions/actions'
import { vTrack } from '../interactions/directive'
import { trackPresence } from '../interactions/presence'
import { trackShortcuts } from '../interactions/shortcuts'

export default defineNuxtPlugin({
  name: 'logbook:interactions',
  setup(nuxtApp) {
    // The server renders the directive too.
    nuxtApp.vueApp.directive('track', vTrack)
    if (import.meta.server) return
    trackActions()
    trackShortcuts(shortcuts)
    nuxtApp.hook('app:mounted', trackPresence)
  },
})
