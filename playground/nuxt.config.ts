export default defineNuxtConfig({
  modules: ['../src/module'],
  devtools: { enabled: true },
  app: { head: { title: 'Keyworks', htmlAttrs: { lang: 'en' }, link: [{ rel: 'icon', href: 'data:,' }] } },
  css: ['~/assets/shop.css'],
  runtimeConfig: { eventLog: '.data/events.jsonl' },
  compatibilityDate: '2026-01-01',
  telemetry: false,
  logbook: {
    env: { service: 'shop' },
    slowMs: 800,
    inspector: true,
    store: { driver: 'sqlite' },
    client: { batch: { intervalMs: 300 }, routes: true, webVitals: true, interactions: { shortcuts: { 'mod+k': 'cart.opened_by_shortcut' } } },
  },
})
