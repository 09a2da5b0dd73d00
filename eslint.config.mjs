import { createConfigForNuxt } from '@nuxt/eslint-config/flat'

const FOLDERS = ['core', 'drains', 'node', 'store', 'server', 'app', 'testing', 'build', 'cli', 'inspector']

/** Holds a folder to the other folders and the packages that it may import. Imports of types alone are free. */
function layer(files, { folders, packages }) {
  const forbidden = FOLDERS.filter(folder => !folders.includes(folder))
  const message = 'See "Layout" in docs/architecture.md for what this folder may import.'
  const patterns = [{ regex: `^(\\.\\./)+(runtime/)?(${forbidden.join('|')})/`, allowTypeImports: true, message }]
  if (packages) patterns.push({ regex: `^(?!${['\\.', ...packages].join('|')})`, allowTypeImports: true, message })
  return { files, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } }
}

// Not `tooling`: its unicorn plugin needs Node 22.
export default createConfigForNuxt({ features: { stylistic: true }, dirs: { src: ['./playground'] } }).append(
  { ignores: ['**/.nitro', '**/.data', '**/.cache'] },
  {
    files: ['src/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true, allowIIFEs: true }] },
  },
  {
    files: ['test/**', 'bench/**'],
    rules: { 'vue/multi-word-component-names': 'off', '@typescript-eslint/no-explicit-any': 'off' },
  },
  layer(['src/runtime/core/**'], { folders: ['core'], packages: [] }),
  layer(['src/runtime/drains/**'], { folders: ['drains', 'core'], packages: [] }),
  layer(['src/runtime/node/**'], { folders: ['node', 'core', 'drains'], packages: ['node:'] }),
  layer(['src/runtime/store/**'], { folders: ['store', 'core', 'drains', 'node'], packages: ['node:'] }),
  layer(['src/runtime/server/**'], { folders: ['server', 'inspector', 'core', 'drains', 'node', 'store'], packages: ['node:', 'destr$', 'h3$', 'nitropack/', '#logbook/'] }),
  layer(['src/runtime/app/**'], { folders: ['app', 'core'], packages: ['vue$', '#app', '#build/', 'web-vitals$'] }),
  layer(['src/runtime/testing/**'], { folders: ['testing', 'core', 'node'] }),
  layer(['src/build/**'], { folders: ['build', 'core'] }),
  layer(['src/cli/**'], { folders: ['cli', 'core', 'node', 'store', 'build'] }),
  layer(['src/inspector/**'], { folders: ['inspector'], packages: ['vue$', 'uplot'] }),
)
