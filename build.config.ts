export default {
  entries: ['src/nitro'],
  externals: ['nitropack', 'nitropack/types', 'nuxt/schema'],
}
