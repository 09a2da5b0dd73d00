import { defineNuxtPlugin } from '#app'
import { catalogs, onInvalid } from '#build/logbook/catalogs.mjs'
import { CatalogError } from '../../core/catalog/catalog-error'
import { checkEmit } from '../../core/catalog/check-emit'
import { connectCatalogs, mergeCatalogs } from '../../core/catalog/connect'
import { recordError } from '../browser/capture-error'
import { client } from '../browser/client'

export default defineNuxtPlugin({
  name: 'logbook:validate',
  setup() {
    const merged = mergeCatalogs(catalogs, onInvalid)
    connectCatalogs(merged)

    client.check = (name, input, send) => {
      const checked = checkEmit(merged, name, input)
      if (checked.error) return void recordError(checked.error, { event: name, reason: checked.error.reason, issues: checked.error.issues })
      if (checked.entry.tags.side === 'server') {
        const error = new CatalogError(`The event "${name}" is tagged side: 'server', so the browser may not emit it. Emit it from a server route.`, 'unknown_event', name)
        if (onInvalid === 'throw') throw error
        return void recordError(error, { event: name })
      }
      // The input, not the output: the server parses it, and a transform must run once.
      send()
      return checked.entry.insides?.publish(name, checked.output)
    }
  },
})
