import { expect, it } from 'vitest'
import { useBrowser, visit } from '../support/browser'
import { useApp } from '../support/server'

const app = await useApp('test/fixtures/capture')
const tally = await useApp('test/fixtures/tally')
await useBrowser(app.url)

it('records interactions under a base URL, without typed text or file names', async () => {
  const page = await visit(`${app.url}/shop/`)
  await page.click('#click')
  expect(await page.title()).toBe('published clicked')
  await page.click('#bound')
  await page.locator('#text').pressSequentially('TYPED/')
  await page.dispatchEvent('#text', 'paste')
  await page.click('#submit')
  await page.setInputFiles('#file', { name: 'TYPED.txt', mimeType: 'text/plain', buffer: Buffer.from('12345') })
  await page.dispatchEvent('#drop', 'drop', { dataTransfer: await page.evaluateHandle(`(() => { const data = new DataTransfer(); data.items.add(new File(['123'], 'TYPED.txt')); return data })()`) })
  await page.keyboard.press('Control+s')
  await page.keyboard.press('/')
  await page.click('#open')
  await page.keyboard.press('Escape')
  await app.waitFor({ name: 'logbook.dialog_closed' })
  await page.locator('#below').scrollIntoViewIfNeeded()
  await app.waitFor({ name: 'logbook.element_visible' })

  expect(app.find(record => record.kind === 'event' && !/web_vital|app_ready/.test(record.name)).map(({ name, payload }) => [name, payload])).toEqual([
    ['clicked', { sku: 'a' }],
    ['bound', { count: 1 }],
    ['pasted', {}],
    ['submitted', {}],
    ['chosen', { file_count: 1, total_bytes: 5 }],
    ['dropped', { file_count: 1, total_bytes: 3 }],
    ['saved', {}],
    ['searched', {}],
    ['logbook.dialog_opened', { id: 'help' }],
    ['logbook.dialog_closed', { id: 'help', reason: 'dismissed' }],
    ['logbook.element_visible', { id: 'footer' }],
  ])
  expect(app.output()).not.toContain('TYPED')
  expect(app.find({ kind: 'request' })).toMatchObject([{ path: '/shop/', route: '/' }])
})

it('records readiness, web vitals, and one route change for nested pages', async () => {
  const page = await visit(`${app.url}/shop/`)
  await page.click('#link')
  await page.getByText('Child').waitFor()
  const [{ sessionId }] = await app.waitFor({ name: 'logbook.route_changed' })
  await page.goto('about:blank')
  await app.waitFor(record => record.sessionId === sessionId && record.payload?.name === 'CLS')
  expect(app.find({ name: 'logbook.route_changed' })).toMatchObject([{ payload: { from: '/', to: '/parent/7', route: '/parent/:id' } }])
  expect(app.find({ name: 'logbook.app_ready', sessionId })).toMatchObject([{ payload: { serverRendered: true } }])
})

it('sends counts and nothing else in tally mode', async () => {
  const page = await visit(tally.url)
  const bodies: string[] = []
  page.on('request', request => bodies.push(request.postData() ?? ''))
  const coverage = async () => (await tally.fetch('/_logbook/api/coverage', { headers: { authorization: 'Bearer open-sesame' } })).json()
  await page.dblclick('button')
  await expect.poll(coverage).toEqual({ total: 2, hit: [{ name: 'note.made', count: 2, client: 2, server: 0 }], missed: ['never.fired'] })
  await page.evaluate(`document.querySelector('button').click(); location.href = 'about:blank'`)
  await expect.poll(coverage).toMatchObject({ hit: [{ count: 3 }] })

  await tally.fetch('/api/_logbook/ingest', { method: 'POST', body: bodies.find(body => body.includes('coverage')) })
  expect(await coverage()).toMatchObject({ hit: [{ count: 3 }] })
  expect(bodies.join() + tally.output()).not.toContain('PRIVATE')
})
