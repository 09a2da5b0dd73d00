import { relative } from 'pathe'
import { runtimeFile } from './runtime-files'

/** A value as JavaScript source. */
export const quote: (value: unknown) => string = JSON.stringify

function withoutExtension(file: string): string {
  return file.replace(/\.[jt]s$/, '').replace(/\.mts$/, '.mjs')
}

/** A module that exports each value as a constant. */
export function constantsModule(constants: Record<string, unknown>): string {
  return Object.entries(constants).map(([name, value]) => `export const ${name} = ${quote(value)}\n`).join('')
}

/** A module that exports `catalogs`. A namespace import lets a missing default export get our message, not the bundler's. */
export function catalogsModule(files: string[], rootDir: string): string {
  const imports = files.map((file, index) => `import * as file${index} from ${quote(file)}\n`)
  const sources = files.map((file, index) => `{ file: ${quote(relative(rootDir, file))}, catalog: Reflect.get(file${index}, 'default') }`)
  return `${imports.join('')}export const catalogs = [${sources.join(', ')}]\n`
}

/** Registers the catalogs' types, and loads the augmentations in the runtime modules named. */
export function typesDeclaration(files: string[], augmentations: string[]): string {
  return [
    ...['core/index', ...augmentations].map(name => `import ${quote(withoutExtension(runtimeFile(name)))}`),
    '',
    `declare module ${quote(withoutExtension(runtimeFile('core/catalog/registered')))} {`,
    '  interface RegisteredCatalogs {',
    ...files.map((file, index) => `    catalog${index}: typeof import(${quote(withoutExtension(file))}).default`),
    '  }',
    '}',
    '',
  ].join('\n')
}
