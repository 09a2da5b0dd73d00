import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { BrowserContextOptions, Page } from 'playwright-core'
import { describe, expect, it, onTestFinished } from 'vitest'
import { newVisitor, useBrowser, visit } from '../support/browser'
import { buildApp } from '../support/build'
import { startApp, useApp } from '../support/server'
import { useStorePaths } from '../support/store-path'

const newPath = useStorePaths()
const app = await useApp('test/fixtures/inspector', { AUTHORIZE: 'all', NUXT_LOGBOOK_STORE_PATH: newPath() })
// Built here, so that no test's time limit has to cover a build.
const playground = await buildApp('playground')
await buildApp('test/fixtures/app')
await useBrowser(app.url)

/** Fails the test on a script error, a CSP violation or a request to another origin. */
async function open(path: string, options?: BrowserContextOptions, base = app.url) {
  const page = await (await newVisitor(options)).newPage()
  const faults: string[] = []
  page.on('pageerror', error => faults.push(error.message))
  page.on('console', message => message.type() === 'error' && !message.text().includes('status of 401') && faults.push(message.text()))
  page.on('request', request => request.url().startsWith(base) || faults.push(request.url()))
  onTestFinished(() => expect(faults).toEqual([]))
  await page.goto(`${base}/_logbook${path}`)
  return page
}

const rows = (page: Page) => page.getByRole('list', { name: 'Records' }).getByRole('button')
const cells = async (page: Page, name: string | RegExp) => (await page.getByRole('row', { name }).first().getByRole('cell').allInnerTexts()).map(text => text.trim())
const send = (events: object[], buildId = 'old-build') => app.fetch('/api/_logbook/ingest', { method: 'POST', body: JSON.stringify({ v: 1, buildId, events }) })

describe('events', () => {
  it('follows new records, and stands still while paused', async () => {
    const [page, witness] = [await open('?q=tailed'), await open('?q=tailed')]
    await page.getByText('No record matches').waitFor()
    await app.fetch('/note?text=tailed')
    await expect.poll(() => rows(page).count()).toBe(1)
    await page.getByRole('button', { name: 'Pause the live tail' }).click()
    for (const count of [2, 3]) {
      await app.fetch('/note?text=tailed')
      await expect.poll(() => rows(witness).count()).toBe(count)
    }
    expect(await rows(page).count()).toBe(1)
    await page.getByRole('button', { name: 'Resume the live tail' }).click()
    await expect.poll(() => rows(page).count()).toBe(3)
  })

  it('keeps filters in the URL, through a reload and the back button', async () => {
    await send(['info', 'error', 'error'].map(level => ({ kind: 'log', level, message: 'filtered' })))
    const page = await open('')
    await page.getByRole('searchbox').fill('filtered')
    await page.getByRole('heading', { name: '3 records' }).waitFor()
    await page.getByLabel('Kind').selectOption('log')
    await page.getByRole('button', { name: 'error 2' }).click()
    expect(page.url()).toBe(`${app.url}/_logbook/events?q=filtered&kind=log&level=error`)
    await page.reload()
    await expect.poll(() => rows(page).count()).toBe(2)
    expect(await page.getByRole('searchbox').inputValue()).toBe('filtered')
    await page.goBack()
    await expect.poll(() => rows(page).count()).toBe(3)
  })

  it('draws each level in the chart, and zooms to a drag across it', async () => {
    await send([{ kind: 'log', level: 'error', message: 'charted' }])
    const page = await open('?q=charted')
    const hasColor = (color: string) => page.locator('canvas').evaluate((canvas: HTMLCanvasElement, color) => canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height).data.join().includes(color), color)
    await expect.poll(() => hasColor('229,80,79,255')).toBe(true)
    expect(await hasColor('91,147,238,255')).toBe(false)
    await page.locator('.u-over').dragTo(page.locator('.u-over'), { sourcePosition: { x: 50, y: 20 }, targetPosition: { x: 300, y: 20 }, steps: 4 })
    await page.getByText('No record matches').waitFor()
    expect(page.url()).toMatch(/since=\d{13}&until=\d{13}/)
  })

  it('loads older records, and exports all that match', async () => {
    await app.fetch('/note?text=bulk&times=1100')
    const page = await open('?q=bulk')
    await page.getByRole('heading', { name: '1,100 records' }).waitFor()
    await page.getByRole('button', { name: 'Load older records' }).click()
    await expect.poll(() => rows(page).count()).toBe(200)
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name: 'Export' }).click()])
    expect(download.suggestedFilename()).toMatch(/\.jsonl$/)
    expect(readFileSync(await download.path(), 'utf8').trimEnd().split('\n').map(line => JSON.parse(line))).toEqual(app.find(record => record.payload?.text === 'bulk').toReversed())
  })

  it('is usable by keyboard, and shows markup as text', async () => {
    const markup = '<img src=x onerror=alert(1)><b>keyed</b>'
    await send([{ kind: 'log', level: 'info', message: markup, fields: { outer: { [markup]: markup } } }, { kind: 'log', level: 'info', message: 'keyed too' }])
    const page = await open('')
    await page.getByRole('searchbox').waitFor()
    await page.keyboard.type('/keyed')
    await expect.poll(() => rows(page).count()).toBe(2)
    await rows(page).first().focus()
    await page.keyboard.press('Enter')
    await page.keyboard.press('ArrowDown')
    const panel = page.getByRole('complementary', { name: 'Record' })
    await panel.getByRole('heading', { name: markup }).waitFor()
    expect(await panel.getByText(markup, { exact: true }).count()).toBe(4)
    expect(await page.locator('main img, main b').count()).toBe(0)
    await panel.getByRole('button', { name: 'outer' }).press('Enter')
    expect(await panel.getByText(markup, { exact: true }).count()).toBe(2)
    await page.keyboard.press('Escape')
    expect([await panel.count(), await page.locator(':focus').innerText()]).toEqual([0, expect.stringContaining(markup)])
  })
})

it('shows coverage with missed events first, and their fields where the validator gives them', async () => {
  await app.fetch('/note')
  await send([{ kind: 'event', name: 'note.made', payload: { text: 'from a browser' } }])
  const page = await open('/coverage')
  await page.getByText('2 of 3 events fired').waitFor()
  expect(await page.getByRole('rowheader').locator('code').allInnerTexts()).toEqual(['note.shredded', 'note.made', 'note.read'])
  expect(await cells(page, 'note.shredded')).toEqual(['Missed', '0', '0', 'never'])
  expect(await cells(page, 'note.made')).toEqual(['Fired', '1', expect.stringMatching(/^[1-9]/), expect.stringMatching(/just now|ago/)])
  await page.getByRole('button', { name: 'note.shredded' }).click()
  await page.getByText('it comes from zod 3').waitFor()
  await page.getByRole('button', { name: 'note.made' }).click()
  expect(await page.locator('dl').allInnerTexts()).toEqual(expect.arrayContaining([expect.stringMatching(/^text\s+string\s+labels\?\s+string\[\]/), expect.stringMatching(/^owner\s+notes/)]))
})

it('leads from an audit record to its entity\'s history, and shows the route and the drain that failed', async () => {
  for (const path of ['7?from=new&to=paid', '8?from=new&to=lost', '7?from=paid&to=sent', '7']) await app.fetch(`/api/orders/${path}`)
  await send([{ kind: 'event', name: 'note.renamed', payload: {} }, { kind: 'event', name: 'note.made', payload: { text: 1 } }])
  const page = await open('?kind=audit')
  await expect.poll(() => rows(page).count()).toBe(3)
  await rows(page).first().click()
  await page.getByRole('link', { name: 'View history' }).click()
  await expect.poll(() => page.getByRole('article').getByRole('cell').allInnerTexts()).toEqual(['state', 'paid', 'sent', 'state', 'new', 'paid'])

  await page.getByRole('link', { name: 'Routes' }).click()
  await expect.poll(() => cells(page, '/api/orders/:id')).toEqual(['4', '0%', '25%', expect.stringMatching(/\d m?s$/), expect.stringMatching(/\d m?s$/)])
  await page.getByRole('link', { name: '/api/orders/:id' }).click()
  await expect.poll(() => rows(page).count()).toBe(4)

  await page.getByRole('link', { name: 'Health' }).click()
  await expect.poll(() => cells(page, /warehouse.*failed: 1.*The warehouse is closed/)).toEqual([expect.stringMatching(/^[1-9]/), '0', '1'])
  expect(await cells(page, 'note.renamed unknown_event')).toEqual(['old-build other build', '1', expect.any(String)])
  await page.getByRole('row', { name: 'note.made schema_mismatch text: invalid_type' }).waitFor()
})

it('gives the slowest p95 as it is when every route takes under a millisecond', async () => {
  const page = await open('/health')
  await page.route('**/api/routes?*', route => route.fulfill({ json: { routes: [{ method: 'GET', route: '/ping', count: 1, errors: 0, clientErrors: 0, p50: 0.2, p95: 0.4 }] } }))
  await page.getByRole('link', { name: 'Routes' }).click()
  expect(await page.locator('dt:text("Slowest p95") + dd').innerText()).toBe('0.4 ms')
})

it('fits every view into a narrow pane, and follows the system\'s theme until one is chosen', async () => {
  await app.fetch('/api/orders/9?from=new&to=paid')
  const [{ traceId }] = await app.waitFor({ path: '/api/orders/9' })
  const page = await open('', { viewport: { width: 340, height: 500 }, colorScheme: 'dark' })
  for (const path of ['events', 'coverage', 'routes', 'health', `trace?traceId=${traceId}`, 'history?target=order:9']) {
    await page.goto(`${app.url}/_logbook/${path}`)
    await page.locator('tbody tr, [data-row]').first().waitFor()
    const overflowing = await page.locator('html, .page, .card').evaluateAll(elements => elements.filter(element => element.scrollWidth > element.clientWidth).map(element => element.className))
    expect(overflowing, path).toEqual([])
  }
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor)
  expect(await background()).toBe('rgb(16, 19, 21)')
  await page.getByRole('button', { name: 'Switch to the light theme' }).click()
  await page.reload()
  expect(await background()).toBe('rgb(246, 247, 248)')
})

describe('in a Nuxt app', () => {
  it('draws the browser\'s events, the page, its calls, spans and errors in one waterfall, under a base URL', async () => {
    const shop = await startApp('playground', { NUXT_APP_BASE_URL: '/shop/', NUXT_LOGBOOK_STORE_PATH: newPath(), NUXT_EVENT_LOG: newPath() })
    onTestFinished(() => shop.stop())
    const base = `${shop.url}/shop`
    const shopper = await visit(`${base}/`)
    await shopper.getByRole('button', { name: 'Add to cart' }).first().click()
    await shopper.getByRole('link', { name: /^Cart/ }).click()
    await shopper.getByLabel('Test card').selectOption('declined')
    await shopper.getByRole('button', { name: 'Pay' }).click()
    await shopper.getByRole('alert').waitFor()

    async function outlineFrom(name: string) {
      const page = await open(`?name=${name}`, {}, base)
      await rows(page).first().click()
      await page.getByRole('link', { name: 'View trace' }).click()
      return () => page.getByRole('list', { name: 'Waterfall' }).getByRole('listitem').evaluateAll(items => items.map(item => `${item.ariaLevel} ${item.querySelector('[title]')!.textContent}`))
    }
    await expect.poll(await outlineFrom('cart.item_added')).toEqual(expect.arrayContaining(['1 GET /shop/', '2 GET /shop/api/products', '2 shop.viewed', '2 cart.item_added']))
    await expect.poll(await outlineFrom('payment.declined')).toEqual(expect.arrayContaining(['1 Page /shop/cart', '2 checkout.started', '2 POST /shop/api/checkout', '3 charge card', '3 payment.declined', '3 Your card was declined']))

    await shopper.getByRole('link', { name: 'Coverage' }).click()
    await shopper.getByRole('link', { name: 'The inspector' }).click()
    await shopper.getByText('4 of 8 events fired').waitFor()
  })

  it('adds nothing to the app\'s own bundle', () => {
    const folder = join(playground, 'public/_nuxt')
    const code = readdirSync(folder).filter(file => /\.(?:js|css)$/.test(file)).map(file => readFileSync(join(folder, file), 'utf8')).join()
    expect(code).toContain('Add to cart')
    expect(code).not.toMatch(/uplot|Waterfall/i)
  })

  it('signs in and out with the token, and says what to do where there is no store', async () => {
    const server = await startApp('test/fixtures/app', { NUXT_LOGBOOK_INSPECTOR_TOKEN: 'open-sesame' })
    onTestFinished(() => server.stop())
    const page = await open('', {}, server.url)
    await page.getByLabel('Inspector token').fill('wrong')
    await page.keyboard.press('Enter')
    expect(await page.getByRole('alert').innerText()).toBe('That is not the inspector\'s token.')
    await page.getByLabel('Inspector token').fill('open-sesame')
    await page.keyboard.press('Enter')
    await page.getByText('No store is on').waitFor()
    expect(await page.evaluate(() => [location.search, document.cookie, localStorage.length])).toEqual(['', '', 0])
    await page.goto(`${server.url}/_logbook/coverage`)
    await page.getByRole('row', { name: 'note.made Missed' }).waitFor()
    await page.getByRole('button', { name: 'Sign out' }).click()
    await page.getByLabel('Inspector token').waitFor()
  })
})
