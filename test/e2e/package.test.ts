import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { chromium } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { launchOptions } from '../support/chromium'
import { packedTarball } from '../support/pack'
import { attempt, root, run } from '../support/run'
import { freePort } from '../support/port'
import { devPollDeadline, type Server, startProcess } from '../support/server'

const scratch = mkdtempSync(join(tmpdir(), 'logbook-'))
// The quote is in the layer's path. With one above the whole project, Nitro cannot build even a bare app.
const cwd = join(scratch, 'my shop')
const nuxt = join(cwd, 'node_modules/nuxt/bin/nuxt.mjs')
const installed = (name: string) => JSON.parse(readFileSync(join(root, 'node_modules', name, 'package.json'), 'utf8')).version
let tarball: string

async function open(url: string) {
  const browser = await chromium.launch(launchOptions())
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  await page.goto(url, { timeout: 120_000 })
  await page.waitForFunction('window.useNuxtApp?.().isHydrating === false', undefined, { timeout: 120_000 })
  return page
}

beforeAll(async () => {
  tarball = await packedTarball()
  cpSync(join(root, 'test/fixtures/consumer'), cwd, { recursive: true })
  const versions = Object.fromEntries(['nuxt', 'zod', 'typescript', 'vue-tsc', '@types/node'].map(name => [name, installed(name)]))
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ name: 'adas-shop', type: 'module', dependencies: { ...versions, 'nuxt-logbook': `file:${tarball}`, 'stripe-errors': 'file:packages/stripe-errors' } }))
  writeFileSync(join(cwd, 'tsconfig.json'), '{ "extends": "./.nuxt/tsconfig.json" }')
  // The lockfile spares npm the resolving of a whole tree.
  cpSync(join(root, 'package-lock.json'), join(cwd, 'package-lock.json'))
  await run('npm', ['install', '--install-links', '--prefer-offline', '--no-audit', '--no-fund'], { cwd })
  // The layer and the package of errors each resolve a copy of their own.
  for (const owner of ['layers/ada\'s', 'node_modules/stripe-errors']) cpSync(join(cwd, 'node_modules/nuxt-logbook'), join(cwd, owner, 'node_modules/nuxt-logbook'), { recursive: true })
})

afterAll(() => rmSync(scratch, { recursive: true, force: true }), 120_000)

describe('the packed tarball, in a clean app with a space and a quote in its paths', { timeout: 300_000 }, () => {
  it('passes publint and attw', async () => {
    expect(await run('npx', ['publint', 'run', tarball, '--strict'])).toContain('All good')
    expect((await attempt('npx', ['attw', tarball, '--profile', 'esm-only'])).code).toBe(0)
  })

  it('gives exactly the marked type errors in a page, a route and shared code', async () => {
    await run(process.execPath, [nuxt, 'prepare'], { cwd })
    const { stdout } = await attempt('npx', ['vue-tsc', '--noEmit'], { cwd })
    const reported = [...stdout.matchAll(/^(\S.*?)\((\d+),\d+\): error/gm)].map(([, file, line]) => `${file}:${line}`)
    const marked = ['pages/wrong.vue', 'server/api/wrong.ts', 'shared/utils/wrong.ts']
      .flatMap(file => readFileSync(join(cwd, file), 'utf8').split('\n').flatMap((line, index) => line.includes('type error') ? [`${file}:${index + 1}`] : []))
    expect([...new Set(reported)].sort(), stdout).toEqual(marked.sort())
  })

  it('builds and runs, with the catalogs of the app and its layer, and three copies of the package', async () => {
    await run(process.execPath, [nuxt, 'build'], { cwd })
    const server = await startProcess(process.execPath, ['.output/server/index.mjs'], { cwd })
    onTestFinished(() => server.stop())
    const page = await open(server.url)
    await page.click('#add')
    await page.click('#invoice')
    await server.fetch('/api/orders/1/changes')
    await server.fetch('/api/order')

    expect(await server.waitFor({ name: 'cart.item_added' })).toMatchObject([{ source: 'client', service: 'adas-shop', payload: { sku: 'KB-1', quantity: 1 } }])
    expect(await server.waitFor({ name: 'invoice.sent' })).toMatchObject([{ payload: { invoiceId: 'i1' } }])
    expect(await server.waitFor({ path: '/api/order' })).toMatchObject([{ user: { id: 'u1' }, events: ['order.placed'] }])
    expect(server.find({ name: 'page.rendered' })).toHaveLength(1)
    expect(server.output().match(/published \S+/g)?.sort()).toEqual(['published cart.item_added', 'published order.placed', 'published page.rendered'])
    expect(server.find({ path: '/api/orders/1/changes' })).toEqual([])
    expect(await (await server.fetch('/api/order?decline=1')).json()).toMatchObject({ statusCode: 402, message: 'Declined', data: { code: 'stripe.card_declined', fix: 'Use another card.' } })
    expect(await server.waitFor({ tag: 'stripe' })).toMatchObject([{ requestId: expect.any(String), service: 'adas-shop', cardHolder: '[REDACTED]' }])
    expect((await server.fetch('/_logbook/api/coverage')).status).toBe(404)
  })

  describe('in development', () => {
    let server: Server
    const coverage = () => server.fetch('/_logbook/api/coverage', { signal: devPollDeadline() }).then(response => response.json()).catch(() => ({}))

    beforeAll(async () => {
      const port = String(await freePort())
      server = await startProcess(process.execPath, [nuxt, 'dev', '--no-fork', '--host', '127.0.0.1', '--port', port], { cwd, env: { PORT: port, NO_COLOR: '1' } })
      await vi.waitFor(async () => expect(await coverage()).toMatchObject({ total: 5 }), { timeout: 180_000, interval: 500 })
    })

    afterAll(() => server?.stop())

    it('prints a tree for each request, and checks typed fields', async () => {
      await server.fetch('/api/order?plan=gold')
      await expect.poll(server.output).toMatch(/INFO +\[adas-shop\] GET \/api\/order 200 in [\d.]+m?s\n.*\n.*├─ events: \[order\.placed\]\n.*└─ user: id=u1 plan=gold/)
      expect(server.output()).toMatch(/set\(\) was given a field that does not match .*: user.plan/)
    })

    it('names the app\'s own file and line in a stack', async () => {
      await server.fetch('/api/order?decline=1')
      await expect.poll(server.output).toMatch(/LogbookError: Declined\n(?:.*[├└]─ .*\n)*?.*─ at .*my shop\/server\/api\/order\.ts:8:\d+/)
    })

    it('throws at the call site in the browser, and shares the catalog with SSR', async () => {
      const page = await open(server.url)
      await page.click('#bad')
      expect(await page.textContent('output')).toMatch(/Invalid payload for event "cart.item_added": sku: .*"order.placed" is tagged side: 'server'/)
      await page.click('#add')
      await expect.poll(async () => (await coverage()).hit).toContainEqual({ name: 'cart.item_added', count: 1, client: 1, server: 0 })
      expect(server.output()).toContain('published page.rendered')
    })

    it('reloads when a catalog changes', async () => {
      const file = join(cwd, 'layers/ada\'s/shared/catalog/index.ts')
      writeFileSync(file, readFileSync(file, 'utf8').replace('{ \'invoice.sent\'', '{ \'invoice.paid\': z.object({}), \'invoice.sent\''))
      await vi.waitFor(async () => expect((await coverage()).missed ?? [], server.output().slice(-2000)).toContain('invoice.paid'), { timeout: 180_000, interval: 500 })
    })
  })

  it('fails the build on a name in two catalogs, and names both files', async () => {
    const file = join(cwd, 'layers/ada\'s/shared/catalog/index.ts')
    writeFileSync(file, readFileSync(file, 'utf8').replace('invoice.sent', 'page.rendered'))
    const { code, stderr } = await attempt(process.execPath, [nuxt, 'build'], { cwd })
    expect(code).toBe(1)
    expect(stderr).toContain('"page.rendered" is declared in both shared/catalog.ts and layers/ada\'s/shared/catalog/index.ts')
  })
})
