// The app in which the source is type-checked and Nuxt-environment tests run.
export default defineNuxtConfig({
  modules: ['./src/module'],
  compatibilityDate: '2026-01-01',
  typescript: { tsConfig: { compilerOptions: { noUncheckedIndexedAccess: true, lib: ['ESNext', 'dom', 'dom.iterable', 'webworker'] } } },
  telemetry: false,
})
