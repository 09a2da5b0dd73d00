import { appendFileSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished, vi } from 'vitest'
import { watchRecords } from 'nuxt-logbook/testing'
import { jsonLines, record } from '../cli/logbook'
import { scratch } from '../cli/scratch'

const start = Date.now()
const at = (minute: number, fields: object) => record({ timestamp: new Date(start + minute * 60_000).toISOString(), ...fields })
const briefly = { timeoutMs: 50 }

it('waits for records written from now on, and orders them as they happened', async () => {
  const file = join(scratch({ 'records.jsonl': jsonLines(at(0, { name: 'earlier' })) }), 'records.jsonl')
  const records = watchRecords({ file })
  const arrival = records.waitFor({ source: 'client', payload: { sku: 'KB-1' } })
  appendFileSync(file, jsonLines(at(3, { name: 'paid' }), at(1, { name: 'added', source: 'client', payload: { sku: 'KB-1', quantity: 1 } }), at(2, { name: 'logbook.route_changed' })))
  expect((await arrival).name).toBe('added')
  await records.expectSequence(['added', 'paid'])
  await records.never('earlier', briefly)
  await expect(records.never(record => record.name === 'paid')).rejects.toThrow('event paid')
  await expect(records.waitForCount('paid', 2, briefly)).rejects.toThrow('found 1')
  await expect(records.expectSequence(['paid', 'added'], briefly)).rejects.toThrow(/> paid +added/)
  await expect(records.waitFor({ name: 'added', payload: { quantity: 2 } }, briefly)).rejects.toThrow('payload.quantity: expected 2, got 1')
  records.clear()
  expect(records.all()).toEqual([])
})

it('leaves out what a browser did in an earlier test, however late it arrives', async () => {
  const file = join(scratch({}), 'records.jsonl')
  const fromBrowser = (name: string, time: number) => jsonLines(record({ name, source: 'client', timestamp: new Date(time).toISOString() }))
  const records = watchRecords({ file })
  const clicked = Date.now() + 5
  appendFileSync(file, fromBrowser('before the watcher', start - 1000))
  await records.never('before the watcher', briefly)

  vi.useFakeTimers({ now: start + 3_600_000 })
  onTestFinished(() => void vi.useRealTimers())
  records.clear()
  appendFileSync(file, fromBrowser('before clear', clicked) + fromBrowser('after clear', vi.getRealSystemTime() + 5))
  expect(records.all().map(({ name }) => name)).toEqual(['after clear'])
})

it('passes nothing while no server writes to it', async () => {
  const records = watchRecords(briefly)
  for (const assertion of [() => records.waitFor('a'), () => records.never('a', briefly), () => records.expectSequence([])]) await expect(assertion()).rejects.toThrow('No server has written')
  records.close()
  expect(existsSync(records.env.LOGBOOK_RECORDS_FILE!)).toBe(false)
})
