import { symlinkSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { findCallSites } from '../../../src/build/call-sites'
import { scratch } from './scratch'

function scan(files: Record<string, string>) {
  return scanFolder(scratch(files))
}

function scanFolder(rootDir: string) {
  const found = findCallSites({ layers: [{ rootDir, srcDir: rootDir, serverDir: `${rootDir}/server`, sharedDir: `${rootDir}/shared` }], catalogFiles: [`${rootDir}/shared/catalog.ts`] })
  return { ...found, names: [...found.named.keys()].sort(), lines: Object.fromEntries([...found.named].map(([name, sites]) => [name, sites.map(site => site.line).join()])) }
}

describe('in scripts', () => {
  it.each([
    `useCatalog().emit('a', {})`,
    `const { emit } = useCatalog(); emit('a', {})`,
    `const { emitAsync: track } = useCatalog(event); async function f() { await track("a", {}) }`,
    `const events = useCatalog(); events?.emit(\`a\` as const, {})`,
    `const track = useCatalog().emit; track(<const>'a')`,
    `let events; onMounted(() => { events = useCatalog() }); events!.emit('a')`,
    `import { useCatalog as use } from 'nuxt-logbook/server'; use().emit('a')`,
    `import events from '#shared/catalog'; events.emit('a')`,
    `import events from '../shared/catalog.js'; events.emit('a')`,
    `const { default: events } = await import('~~/shared/catalog'); events.emit('a')`,
    `function f({ emit }: ReturnType<typeof useCatalog>) { emit('a') }`,
    `const NAMES = Object.freeze({ first: 'a' }); useCatalog().emit(NAMES.first)`,
    `const name: keyof AppSchemas = 'a'; useCatalog().emit(name)`,
    `const names: Record<string, (typeof catalog.eventNames)[number]> = { first: 'a' }; useCatalog().emit(names.first)`,
    `const track: ReturnType<typeof useCatalog>['emit'] = useCatalog().emit; track('a')`,
    `enum Names { First = 'a' } useCatalog().emit(Names.First)`,
    `function f() { enum Names { First = 'a' } useCatalog().emit(Names.First) }`,
    `function f({ events }: { events: Catalog }) { events.emit('a') }`,
    `function f(given: { db: Database, tools: { events: Catalog } }) { given.tools.events.emit('a') }`,
    `h('button', { 'data-track': 'a' })`,
    `export default defineNuxtConfig({ logbook: { client: { interactions: { shortcuts: { 'mod+k': 'a' } } } } })`,
  ])('finds %s', (code) => {
    expect(scan({ 'utils/code.ts': code })).toMatchObject({ names: ['a'], dynamic: [], unreadable: [] })
  })

  it.each([
    `// useCatalog().emit('a')`,
    `const text = "useCatalog().emit('a')"`,
    `const emit = defineEmits(['a']); emit('a')`,
    `socket.emit('a'); new EventEmitter().emit('a')`,
    `const { emit } = useCatalog(); function f(emit) { emit('a') }`,
    `function f(given: { events: Catalog, bus: EventEmitter }) { given.bus.emit('a'); given.emit('a') }`,
    `const useCatalog = () => bus; useCatalog().emit('a')`,
    `const a = b, b = a; function f() { return f() || f() } a.emit('a'); f().emit('a')`,
  ])('is not misled by %s', (code) => {
    expect(scan({ 'utils/code.ts': code })).toMatchObject({ names: [], dynamic: [], unreadable: [] })
  })

  it('reads past an expression that is deeper than the call stack', () => {
    expect(scan({ 'utils/code.ts': `x${'.next'.repeat(20_000)}; useCatalog().emit('a')` })).toMatchObject({ names: ['a'], unreadable: [] })
  })

  it('follows imports, auto-imports and composables', () => {
    expect(scan({
      'composables/useTracking.ts': `export function useTracking() { const { emit } = useCatalog(); return { track: emit } }`,
      'shared/names.ts': `export const SAVED = 'saved'; export enum Names { Left = 'left' }`,
      'shared/index.ts': `export * from './names'`,
      'pages/a.tsx': `import * as names from '#shared'; useTracking().track(names.SAVED); useTracking().track(names.Names.Left); const view = <a data-track="jsx" />`,
    }).names).toEqual(['jsx', 'left', 'saved'])
  })

  it('takes both arms of a condition, and lists what it cannot know', () => {
    const { names, dynamic } = scan({ 'utils/a.ts': `const { emit } = useCatalog()\nemit(\`cart.\${ok ? 'on' : 'off'}\`)\nexport const f = name => emit(name)\nemit(\`x.\${y}\`)` })
    expect(names).toEqual(['cart.off', 'cart.on'])
    expect(dynamic.map(site => site.line)).toEqual([3, 4])
  })

  it('finds the events of lifecycle wrappers', () => {
    const code = `import { createWrappers } from 'nuxt-logbook/core'; const job = { started: 'd', succeeded: 'e', failed: 'f' }; createWrappers({ catalog, procedure: { started: 'a', succeeded: 'b', failed: 'c' }, job })`
    expect(scan({ 'server/utils/a.ts': code }).names).toEqual([...'abcdef'])
  })
})

it.each(['\n', '\r\n'])('gives the lines of a component whose lines end in %j', (ending) => {
  const { lines, dynamic, unreadable } = scan({ 'pages/a.vue': `\uFEFF<template>
  <a data-track="static" data-track-payload="{}" />
  <a :data-track="on ? 'bound' : undefined" data-track-drop="drop" data-track-paste="paste" />
  <a v-track="'directive'" />
  <a v-track="['pair', { id }]" @click="count++; emit('handler', {})" />
  <!-- <a data-track="comment" /> -->
  <dialog data-track="an-id" @close="$emit('vue')">{{ NAME }}</dialog>
  <a v-for="({ NAME }, index) in rows" :data-track="NAME" />
  <List #row="{ emit }"><a :data-track="NAME" @click="emit('slot')" /></List>
</template>
<script lang="ts">const NAME = 'constant'</script>
<script setup lang="ts">
const { emit } = useCatalog()
useCatalog()
  .emit('script', {})
</script>`.replaceAll('\n', ending) })
  expect(unreadable).toEqual([])
  expect(lines).toEqual({ static: '2', bound: '3', drop: '3', paste: '3', directive: '4', pair: '5', handler: '5', constant: '9', script: '15' })
  expect(dynamic).toEqual([{ file: 'pages/a.vue', line: 8, column: 40, via: 'data-track', side: 'browser' }])
})

it('tells where each call can run', () => {
  const emit = (name: string) => `useCatalog().emit('${name}')`
  const { named } = scan({
    'server/api/a.ts': emit('route'),
    'plugins/a.server.ts': emit('plugin'),
    'shared/utils/a.ts': emit('shared'),
    'composables/a.ts': `if (import.meta.server && x) ${emit('guarded')}; else ${emit('otherwise')}
      function f() { if (import.meta.client) return; ${emit('after')} }
      useAsyncData(() => ${emit('data')})`,
  })
  expect(Object.fromEntries([...named].map(([name, [site]]) => [name, site!.side])))
    .toEqual({ route: 'server', plugin: 'server', shared: 'unknown', guarded: 'server', otherwise: 'browser', after: 'server', data: 'unknown' })
})

it('leaves out tests and other apps, and reports a file that it cannot parse', () => {
  const code = `useCatalog().emit('a')`
  const { named, unreadable } = scan({ 'test/a.ts': code, 'utils/a.spec.ts': code, '.nuxt/a.ts': code, 'docs/nuxt.config.ts': code, 'pages/test/a.ts': code, 'utils/broken.ts': '\nconst = (' })
  expect(named.get('a')!.map(site => site.file)).toEqual(['pages/test/a.ts'])
  expect(unreadable).toEqual([{ file: 'utils/broken.ts', reason: expect.stringContaining('(2:') }])
})

it('reports a path that it cannot open, and reads the others', () => {
  const rootDir = scratch({ 'utils/a.ts': `useCatalog().emit('a')` })
  symlinkSync('loop', `${rootDir}/loop`)
  expect(scanFolder(rootDir)).toMatchObject({ names: ['a'], unreadable: [{ file: 'loop', reason: expect.stringContaining('ELOOP') }] })
})
