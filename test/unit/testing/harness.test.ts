import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import * as z from 'zod'
import { defineCatalog, memoryPublisher } from 'nuxt-logbook/core'
import { createTestHarness } from 'nuxt-logbook/testing'
import { scratch } from '../cli/scratch'

function shop() {
  const catalog = defineCatalog({
    'cart.added': z.object({ item: z.object({ sku: z.string(), tags: z.array(z.string()) }), at: z.date(), quantity: z.number().default(1) }),
    'cart.viewed': z.object({}),
    'order.placed': z.object({}),
  })
  const harness = createTestHarness(catalog)
  harness.install('buying')
  catalog.emit('cart.viewed', {})
  catalog.emit('cart.added', { item: { sku: 'KB-1', tags: ['a', 'b'] }, at: new Date(0) })
  catalog.emit('cart.viewed', {})
  return { catalog, harness }
}

it('keeps other publishers working, and gives the list back after any number of installs', () => {
  const { catalog, harness } = shop()
  const sink = memoryPublisher<typeof catalog.schemas>()
  harness.uninstall()
  catalog.setPublishers([sink])
  harness.install('first')
  harness.install('second')
  catalog.emit('order.placed', {})
  harness.uninstall()
  catalog.emit('cart.viewed', {})
  expect([harness.captured().length, sink.capture().length, catalog.getPublishers()]).toEqual([1, 2, [sink]])
})

it('matches any part of the parsed payload', () => {
  const { harness } = shop()
  harness.expectEmitted('cart.added', { item: { sku: expect.stringMatching(/^KB/) }, at: new Date(0), quantity: 1 })
  for (const payload of [{ at: new Date(1) }, { item: { tags: ['a'] } }, { quantity: undefined }]) expect(() => harness.expectEmitted('cart.added', payload)).toThrow()
  expect(() => harness.expectEmitted('order.placed')).toThrow('cart.viewed {}')
  expect(() => harness.expectEmitted('cart.added', { item: { sku: 'KB-2' } })).toThrowErrorMatchingInlineSnapshot(`
    [AssertionError: Expected "cart.added" to be emitted in "buying" with { item: { sku: 'KB-2' } }.

    Emitted:
      cart.viewed {}
      cart.added { item: { sku: 'KB-1', tags: [ 'a', 'b' ] }, at: 1970-01-01T00:00:00.000Z, quantity: 1 }
        item.sku: expected 'KB-2', got 'KB-1'
      cart.viewed {}]
  `)
  expect([harness.findFirst('cart.added')?.payload.quantity, harness.findFirst('order.placed')]).toEqual([1, undefined])
})

it('checks a sequence exactly, or with gaps', () => {
  const { harness } = shop()
  harness.expectSequence(['cart.viewed', 'cart.added', 'cart.viewed'])
  harness.expectSequence(['cart.viewed', 'cart.viewed'], { allowGaps: true })
  expect(() => harness.expectSequence(['cart.viewed', 'cart.added'])).toThrow()
  expect(() => harness.expectSequence(['cart.added', 'cart.added'], { allowGaps: true })).toThrow()
  expect(() => harness.expectSequence(['cart.viewed', 'order.placed'])).toThrowErrorMatchingInlineSnapshot(`
    [AssertionError: The events in "buying" are not in the expected sequence.

      Expected      Emitted
      cart.viewed   cart.viewed
    > order.placed  cart.added
                    cart.viewed]
  `)
})

it('lets no assertion pass for want of a right name or an installed harness', () => {
  const { catalog, harness } = shop()
  harness.never('order.placed')
  expect(() => harness.never('cart.added')).toThrow(/never to be emitted[\s\S]*KB-1/)
  expect(() => harness.never('order.plcaed' as any)).toThrow('Did you mean "order.placed"?')
  expect(() => createTestHarness(catalog).never('order.placed')).toThrow('not installed')
  catalog.setPublishers([])
  expect(() => harness.never('order.placed')).toThrow('has removed the harness')
  expect(() => createTestHarness(defineCatalog({})).assertFullCoverage()).toThrow('declares no events')
})

it('counts coverage across tests', () => {
  const { catalog, harness } = shop()
  harness.install('looking | twice')
  catalog.emit('cart.viewed', {})
  expect(harness.coverageReport()).toEqual({ total: 3, hit: [{ name: 'cart.added', count: 1 }, { name: 'cart.viewed', count: 3 }], missed: ['order.placed'] })
  expect(() => harness.assertFullCoverage()).toThrow('1 of 3 events were never emitted: order.placed')
  harness.assertFullCoverage(['order.placed'])
  const file = join(scratch(), 'reports/coverage.md')
  harness.writeMarkdownReport(file)
  expect(readFileSync(file, 'utf8')).toContain('| cart.viewed | 3 | buying, looking \\| twice |')
  harness.resetCoverage()
  expect(harness.coverageReport().hit).toEqual([])
})
