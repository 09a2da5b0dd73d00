import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { root } from '../support/run'

const entries = Object.entries<any>(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).exports)
  .filter(([, target]) => target.default)
  .map(([name, target]) => [name === '.' ? 'module' : name.slice(2).replaceAll('/', '-'), join(root, target.default.replace('dist', 'src').replace(/\.m?js$/, '.ts'))] as const)

const program = ts.createProgram(entries.map(([, file]) => file), { module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler, noResolve: true, types: [] })

// What is exported is kept for good, so a change here has to be meant.
it.each(entries)('the %s entry point exports the same values and types', async (name, file) => {
  const checker = program.getTypeChecker()
  const names = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!).map(symbol => symbol.name)
  await expect(`${names.sort().join('\n')}\n`).toMatchFileSnapshot(`exports/${name}.txt`)
})
