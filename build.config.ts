export default {
  entries: ['src/nitro', { input: 'src/cli/main', name: 'cli' }],
  externals: ['nitropack', 'nitropack/types', 'nuxt/schema'],
}
