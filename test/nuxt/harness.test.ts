import { mountSuspended, registerEndpoint } from '@nuxt/test-utils/runtime'
import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { createTestHarness } from 'nuxt-logbook/testing'
import BuyButton from './BuyButton.vue'
import catalog from './catalog'

const harness = createTestHarness(catalog)
beforeEach(({ task }) => harness.install(task.name))
afterEach(() => harness.uninstall())

it('sees what a mounted component emits in setup, in a handler and through v-track', async () => {
  const button = await mountSuspended(BuyButton, { props: { sku: 'KB-1' }, attachTo: document.body })
  await button.get('button').trigger('click')
  await button.get('a').trigger('click')
  harness.expectSequence(['button.shown', 'button.pressed', 'help.opened'])
  expect(harness.findFirst('button.pressed')?.payload).toEqual({ sku: 'KB-1', quantity: 1 })
  expect(() => harness.expectEmitted('button.pressed', { sku: 'KB-2' })).toThrow('sku: expected \'KB-2\', got \'KB-1\'')
})

it('throws at the call site for a bad payload or a server-only event, and captures neither', () => {
  expect(() => useCatalog().emit('button.shown', { sku: 1 } as any)).toThrow('Invalid payload')
  expect(() => useCatalog().emit('order.placed', {})).toThrow('side: \'server\'')
  expect(harness.captured()).toEqual([])
})

it('sends and stores nothing', async () => {
  const ingest = vi.fn(() => ({}))
  registerEndpoint('/api/_logbook/ingest', { method: 'POST', handler: ingest })
  await useCatalog().emitAsync('help.opened', {})
  harness.expectEmitted('help.opened')
  expect(ingest).not.toHaveBeenCalled()
  expect(Object.keys(localStorage)).toEqual([])
})
