import { defineNuxtPlugin } from '#app'
import { recorded, recordError } from '../browser/capture-error'

const MAX_PER_MINUTE = 50
const MAX_OF_ONE_MESSAGE = 5

export default defineNuxtPlugin({
  name: 'logbook:errors',
  setup(nuxtApp) {
    let messages: unknown[] = []
    let minuteEndsAt = 0

    function capture(thrown: unknown, origin: string): void {
      const { cause, message = thrown } = Object(thrown)
      // Nuxt wraps the errors that it shows.
      const error = cause instanceof Error && cause.message === message ? cause : thrown
      if (Date.now() > minuteEndsAt) {
        minuteEndsAt = Date.now() + 60_000
        messages = []
      }
      if (recorded.has(error as object) || messages.length >= MAX_PER_MINUTE || messages.filter(seen => seen === message).length >= MAX_OF_ONE_MESSAGE) return
      messages.push(message)
      recordError(error, { origin })
    }

    nuxtApp.hook('vue:error', error => capture(error, 'vue'))
    nuxtApp.hook('app:error', error => capture(error, 'nuxt'))
    addEventListener('error', event => capture(event.error ?? event.message, 'window'))
    addEventListener('unhandledrejection', event => capture(event.reason, 'unhandledrejection'))
  },
})
