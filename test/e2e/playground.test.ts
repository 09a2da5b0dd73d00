import { mkdtempSync, readFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { useBrowser, visit } from '../support/browser'
import { useApp } from '../support/server'

const eventLog = join(mkdtempSync(join(tmpdir(), 'logbook-')), 'events.jsonl')
const shop = await useApp('playground', { NUXT_EVENT_LOG: eventLog })
await useBrowser(shop.url)

const drained = () => readFileSync(eventLog, 'utf8').trim().split('\n').map(line => JSON.parse(line))

it('reaches every catalog event by clicking through the shop, and shows it on /coverage', async () => {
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
})
