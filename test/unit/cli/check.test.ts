import { join } from 'node:path'
import { expect, it } from 'vitest'
import { root } from '../../support/run'
import { catalogOf, logbook } from './logbook'
import { scratch } from './scratch'

const events = (...names: string[]) => catalogOf(`{ ${names.map(name => `'${name}': z.object({})`)} }`)

it.each([['Nuxt 3', '', '{}'], ['Nuxt 4', 'app/', '{ future: { compatibilityVersion: 4 } }']])('finds call sites for 3 of 5 events in the layout of %s, and lists dynamic names', async (_name, app, config) => {
  const cwd = scratch({
    'nuxt.config.ts': `export default defineNuxtConfig({ ...${config}, extends: ['./base'] })`,
    'shared/catalog.ts': events('in.app', 'in.server', 'in.comment', 'nowhere'),
    [`${app}pages/index.vue`]: `<script setup>\nconst { emit } = useCatalog()\nemit('in.app', {})\n// emit('in.comment', {})\nemit(useRoute().name, {})\n</script>`,
    'server/api/order.ts': `export default defineEventHandler(event => useCatalog(event).emit('in.server', {}))`,
    'base/nuxt.config.ts': `export default defineNuxtConfig({ logbook: { catalog: 'events.ts' } })`,
    'base/events.ts': events('in.layer'),
    'base/components/Help.vue': `<template>\n  <a data-track="in.layer" />\n</template>`,
  })
  const result = await logbook(cwd, 'check --json')
  expect(result.code).toBe(1)
  expect(result.json()).toMatchObject({
    total: 5,
    events: [
      { name: 'in.app', callSites: [{ file: `${app}pages/index.vue`, line: 3, side: 'browser' }] },
      { name: 'in.server', callSites: [{ file: 'server/api/order.ts', line: 1, side: 'server' }] },
      { name: 'in.comment', callSites: [] },
      { name: 'nowhere', callSites: [] },
      { name: 'in.layer', callSites: [{ file: 'base/components/Help.vue', line: 2, via: 'data-track' }] },
    ],
    findings: [{ rule: 'unused', name: 'in.comment' }, { rule: 'unused', name: 'nowhere' }, { rule: 'dynamic', line: 5 }],
  })
  expect(await logbook(cwd, 'check --allow-missing in.comment,nowhere')).toMatchObject({ code: 0, stdout: expect.stringContaining('3 of 5 events have call sites. 0 errors, 1 warning.') })
  expect((await logbook(cwd, 'check --allow-missing in.comment,nowhere --strict')).code).toBe(1)
})

it('reports unknown names, and deprecated and server-only events in the wrong place', async () => {
  const { code, stdout } = await logbook(scratch({
    'shared/catalog.ts': catalogOf(`{ 'order.placed': tag(z.object({}), { side: 'server' }), 'old': tag(z.object({}), { deprecated: 'Use order.placed.' }), 'retired': tag(z.object({}), { deprecated: true }) }`),
    'server/api/a.ts': `useCatalog().emit('order.placed', {})`,
    'app.vue': `<template>\n<a v-track="'order.placed'" />\n<a data-track="order.plaecd" />\n<a data-track="old" />\n<a data-track="logbook.app_ready" />\n</template>`,
  }), 'check')
  expect(code).toBe(1)
  expect(stdout).toMatchInlineSnapshot(`
    "order.placed
      app.vue:2 (v-track)
      server/api/a.ts:1
    old
      app.vue:4 (data-track)
    retired
      no call sites

    error   app.vue:2  "order.placed" is tagged side: 'server', but this runs in the browser. Emit it from a server route.
    error   app.vue:3  "order.plaecd" is not in the catalog. Did you mean "order.placed"?
    warning app.vue:4  "old" is deprecated: Use order.placed.

    2 of 3 events have call sites. 2 errors, 1 warning.
    "
  `)
})

it('names both files when the app and a layer declare one event', async () => {
  const cwd = scratch({ 'nuxt.config.ts': 'export default {}', 'shared/catalog.ts': events('a'), 'layers/x/nuxt.config.ts': 'export default {}', 'layers/x/shared/catalog/index.ts': events('a') })
  expect(await logbook(cwd, 'check')).toMatchObject({ code: 2, stderr: expect.stringContaining('both shared/catalog.ts and layers/x/shared/catalog/index.ts') })
})

it.each([
  ['its own key', `export default defineNitroConfig({ logbook: { catalog: 'events.ts' } })`],
  ['the module\'s call', `import logbook from ${JSON.stringify(join(root, 'src/nitro'))}\nexport default { modules: ['other', logbook({ catalog: 'events.ts' })] }`],
])('checks a plain Nitro app in another folder, with options in %s', async (_place, config) => {
  const cwd = scratch({
    'api/nitro.config.ts': config,
    'api/events.ts': catalogOf(`{ a: tag(z.object({}), { side: 'server' }) }`),
    'api/plugins/a.ts': `import events from '~/events'\nevents.emit('a', {})\nclass Counter { accessor count = 0 }`,
  })
  expect(await logbook(cwd, 'check --root api')).toMatchObject({ code: 0, stdout: expect.stringContaining('plugins/a.ts:2') })
})
