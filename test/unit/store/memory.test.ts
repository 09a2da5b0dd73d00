import { expect, it } from 'vitest'
import { createMemoryStore } from '../../../src/runtime/store/memory'
import { describeStore, recordAt, START } from '../../support/store-contract'

describeStore('memory', createMemoryStore)

it.each([[5010, 0, 10], [50, 200_000, 11]])('of %i records with %i characters of text, forgets the first %i', async (count, size, forgotten) => {
  const store = createMemoryStore()
  await store.write(Array.from({ length: count }, (_, index) => recordAt(index, { text: 'x'.repeat(size) })))
  expect((await store.describe()).oldestAt).toBe(START + forgotten)
})
