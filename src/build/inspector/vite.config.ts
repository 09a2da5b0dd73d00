import { fileURLToPath } from 'node:url'
import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vite'

// Builds what the package ships ready-made: the inspector's Vue app, and the SQLite store's thread.

const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url))
// An app that is built from a checkout names a folder of its own, so that builds side by side share no output and no cache.
const ownFolder = process.env.LOGBOOK_PREBUILT_DIR
const outDir = ownFolder ? `${ownFolder}/out` : path('../../../dist/prebuilt')

export default defineConfig({
  root: path('../../inspector'),
  cacheDir: ownFolder ? `${ownFolder}/cache` : path('../../../node_modules/.cache/prebuilt'),
  logLevel: 'warn',
  plugins: [vue({ features: { optionsAPI: false } })],
  builder: {},
  environments: {
    client: {
      build: {
        outDir,
        emptyOutDir: true,
        cssCodeSplit: false,
        modulePreload: false,
        // Older targets rewrite `light-dark()` in a way that ignores the theme switch.
        cssTarget: ['chrome123', 'firefox120', 'safari17.5'],
        license: { fileName: 'licenses.md' },
        rollupOptions: { input: path('../../inspector/main.ts'), output: { entryFileNames: 'app.js', assetFileNames: 'app[extname]' } },
      },
    },
    ssr: {
      build: {
        outDir,
        emptyOutDir: false,
        rollupOptions: { input: path('../../runtime/store/sqlite/worker.ts'), output: { format: 'cjs', entryFileNames: 'sqlite-worker.cjs' } },
      },
    },
  },
})
