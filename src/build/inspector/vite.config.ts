import { fileURLToPath } from 'node:url'
import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vite'

// Builds what the package ships ready-made: the inspector's Vue app, and the SQLite store's thread.

const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url))
const outDir = process.env.LOGBOOK_PREBUILT_DIR ?? path('../../../dist/prebuilt')

export default defineConfig({
  root: path('../../inspector'),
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
