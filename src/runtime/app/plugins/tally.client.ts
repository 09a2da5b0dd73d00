import { defineNuxtPlugin } from '#app'
import { client } from '../browser/client'
import type { Item } from '../browser/item'
import { randomId } from '../browser/random-id'

const MAX_NAMES = 1000

/** Replaces items by counts. Each tally is an entry of the same queue, and travels alone under its own id. */
export default defineNuxtPlugin({
  name: 'logbook:tally',
  setup(nuxtApp) {
    const { transport } = client
    if (!transport) return
    const { options, push, flush, setConsent } = transport
    const counts = new Map<string, number>()
    let timer: ReturnType<typeof setTimeout> | undefined

    function queueTally(): void {
      clearTimeout(timer)
      timer = undefined
      if (counts.size) push({ coverage: Object.fromEntries(counts), coverageId: randomId() })
      counts.clear()
    }

    const wrapItems = options.wrap
    // An item that an earlier build stored may still be in the queue.
    options.wrap = ([json]) => json!.startsWith('{"coverage"') ? `"buildId":${JSON.stringify(nuxtApp.$config.app.buildId)},"events":[],${json!.slice(1, -1)}` : wrapItems([json!])
    options.size = 1
    transport.push = (given) => {
      const item = given as Item
      if (item.kind !== 'event' || transport.consent === false || (counts.size >= MAX_NAMES && !counts.has(item.name))) return
      counts.set(item.name, (counts.get(item.name) ?? 0) + 1)
      if (document.hidden) queueMicrotask(queueTally)
      else timer ??= setTimeout(queueTally, options.intervalMs)
    }
    transport.flush = () => {
      queueTally()
      return flush()
    }
    transport.setConsent = (granted) => {
      if (!granted) counts.clear()
      setConsent(granted)
    }
    document.addEventListener('visibilitychange', queueTally)
    addEventListener('pagehide', queueTally)
  },
})
