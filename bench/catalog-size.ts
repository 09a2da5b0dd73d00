import { run } from '../test/support/run'
import { appWith } from './apps'
import { nuxt, nuxt3, writeApp } from './stacks'

async function secondsFor(work: () => Promise<unknown>) {
  const start = performance.now()
  await work()
  return ((performance.now() - start) / 1000).toFixed(1)
}

export async function catalogSize() {
  console.log(`\nA catalog with one emit for each event, ${nuxt3.title}`)
  for (const size of [1, 100, 1000]) {
    const each = (line: (index: number) => string) => Array.from({ length: size }, (_, index) => line(index)).join('\n')
    const cwd = writeApp(nuxt3, `catalog-${size}`, {
      ...appWith('nuxt-logbook'),
      'tsconfig.json': '{ "extends": "./.nuxt/tsconfig.json" }',
      'shared/catalog.ts': `import * as z from 'zod'\nimport { defineCatalog } from 'nuxt-logbook/core'\nexport default defineCatalog({\n${each(index => `'event.${index}': z.object({ id${index}: z.string(), count: z.number() }),`)}\n})`,
      'server/api/emit.ts': `export default defineEventHandler(() => {\nconst { emit } = useCatalog()\n${each(index => `emit('event.${index}', { id${index}: 'a', count: 1 })`)}\n})`,
    })
    const build = await secondsFor(() => nuxt(nuxt3, 'build', cwd))
    console.log(`  ${String(size).padStart(4)} events: build ${build} s, type check ${await secondsFor(() => run('npx', ['vue-tsc', '--noEmit', '-p', cwd]))} s`)
  }
}
