import { type Metric, onCLS, onFCP, onINP, onLCP, onTTFB } from 'web-vitals'
import { defineNuxtPlugin } from '#app'
import { emit } from '../browser/use-catalog'

function report({ name, value, rating, id, navigationType }: Metric): void {
  void emit('logbook.web_vital', { name, value, rating, id, navigationType })
}

export default defineNuxtPlugin({
  name: 'logbook:web-vitals',
  setup() {
    for (const observe of [onCLS, onFCP, onINP, onLCP, onTTFB]) observe(report)
  },
})
