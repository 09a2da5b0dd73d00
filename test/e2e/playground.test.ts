import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect, it } from 'vitest'
import { watchRecords } from 'nuxt-logbook/testing'
import { useBrowser, visit } from '../support/browser'
import { root } from '../support/run'
import { useApp } from '../support/server'
import { logbook } from '../unit/cli/logbook'

const folder = mkdtempSync(join(tmpdir(), 'logbook-'))
afterAll(() => rmSync(folder, { recursive: true, force: true }))
const [eventLog, store] = [join(folder, 'events.jsonl'), join(folder, 'store.sqlite')]
const records = watchRecords({ file: join(folder, 'records.jsonl'), timeoutMs: 20_000 })
const shop = await useApp('playground', { ...records.env, NUXT_EVENT_LOG: eventLog, NUXT_LOGBOOK_STORE_PATH: store })
await useBrowser(shop.url)

const drained = () => readFileSync(eventLog, 'utf8').trim().split('\n').map(line => JSON.parse(line))

it('reaches every catalog event by clicking through the shop, and shows it on /coverage', { timeout: 120_000 }, async () => {
  const coverage = await visit(`${shop.url}/coverage`)
  await coverage.getByText('0 of 8 events have fired').waitFor()

  const page = await visit(shop.url)
  await page.getByRole('button', { name: 'Add to cart' }).nth(1).click()
  await page.getByRole('link', { name: 'Field 65' }).click()
  await page.getByRole('heading', { level: 1, name: 'Field 65' }).waitFor()
  await page.getByRole('button', { name: 'Add to cart' }).click()
  await page.keyboard.press('Control+k')
  await page.getByRole('button', { name: 'Remove' }).first().click()
  await page.getByLabel('Test card').selectOption('declined')
  await page.getByRole('button', { name: 'Pay' }).click()
  expect(await page.getByRole('alert').textContent()).toBe('Your card was declined. The bank refused the charge. Try another card.')
  await page.getByLabel('Test card').selectOption('slow')
  await page.getByRole('button', { name: 'Pay' }).click()
  await page.getByText('is on its way').waitFor()

  await coverage.getByText('8 of 8 events have fired').waitFor()
  const cells = (name: string) => coverage.getByRole('row', { name }).getByRole('cell').allTextContents()
  expect(await cells('cart.item_added')).toEqual(['cart.item_added', 'Fired', '2', '0'])
  expect(await cells('shop.viewed')).toEqual(['shop.viewed', 'Fired', '0', '1'])

  expect(await shop.waitFor({ path: '/api/checkout' }, 2)).toMatchObject([
    { status: 402, level: 'warn', events: ['payment.declined'], error: { code: 'payment.declined', internal: { bankCode: '05' } } },
    { status: 200, slow: true, events: ['order.placed'], cart: { items: 1, totalCents: 14900 }, spans: [{ name: 'charge card' }] },
  ])
  expect(shop.find({ name: 'order.placed' })).toMatchObject([{ payload: { email: '[REDACTED]' } }])
  await expect.poll(() => drained().map(record => record.eventId)).toEqual(expect.arrayContaining(shop.records.map(record => record.eventId)))

  await records.expectSequence(['shop.viewed', 'cart.item_added', 'product.viewed', 'cart.item_removed', 'payment.declined', 'order.placed'], { allowGaps: true })
  const { traceId } = await records.waitFor({ name: 'checkout.started', source: 'client' })
  await records.waitFor({ name: 'order.placed', source: 'server', traceId, payload: { totalCents: 14900 } })

  const coverageOf = (...input: string[]) => logbook(folder, ['coverage', ...input, '--catalog', join(root, 'playground/shared/catalog.ts'), '--min', '100', '--json'])
  const fromLog = await coverageOf(eventLog)
  expect(fromLog).toMatchObject({ code: 0, stderr: '' })
  for (const input of [['--url', shop.url], ['--store', store]]) {
    await expect.poll(async () => (await coverageOf(...input)).stdout).toBe(fromLog.stdout)
  }
})

it('has a call site for every event', async () => {
  expect(await logbook(root, 'check --root playground --strict')).toMatchObject({ code: 0, stdout: expect.stringContaining('8 of 8 events have call sites') })
})
