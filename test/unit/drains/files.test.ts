import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createFileDrain } from 'nuxt-logbook/node'
import { beforeEach, expect, it, vi } from 'vitest'
import { closeOutlets, isolate, record, records, scratchFolder } from './sink'

const warnings: string[] = []
beforeEach(() => isolate(warnings))

const linesOf = (path: string) => readFileSync(path, 'utf8').trimEnd().split('\n')
const numbersIn = (path: string) => linesOf(path).map(line => JSON.parse(line).n)

it('writes a burst to the exact path, in order, and the last of it as the process ends', () => {
  const path = join(scratchFolder(), 'new/folder/events.jsonl')
  createFileDrain({ path })(records(20_001))
  closeOutlets()
  expect(numbersIn(path)).toEqual([...Array(20_001).keys()])
  expect(warnings).toEqual([])
})

it.each([
  ['day', ['2026-11-30.jsonl', '2026-12-01.jsonl', '2026-12-31.jsonl', '2027-01-01.jsonl']],
  ['month', ['2026-11.jsonl', '2026-12.jsonl', '2027-01.jsonl']],
  ['year', ['2026.jsonl', '2027.jsonl']],
  [false, ['events.jsonl']],
] as const)('rotates by %s', async (rotate, names) => {
  const dir = scratchFolder()
  const drain = createFileDrain({ dir, rotate })
  for (const time of ['2026-11-30T23:59:59Z', '2026-12-01T00:00:00Z', '2026-12-31T12:00:00Z', '2027-01-01T00:00:00Z']) {
    vi.setSystemTime(time)
    await drain.send([record()])
  }
  expect(readdirSync(dir).sort()).toEqual(names)
})

it('rotates by size, goes on where an earlier process stopped, and keeps the newest files', async () => {
  const dir = scratchFolder()
  const others = ['app.jsonl.bak', 'app-notes.jsonl', 'app-2020-01-01.jsonl', 'other.1.jsonl']
  others.forEach(name => writeFileSync(join(dir, name), ''))
  const options = { path: join(dir, 'app.jsonl'), maxSizePerFile: 1000, maxFiles: 3 }
  const batch = records(63)
  await createFileDrain(options).send(batch.slice(0, 52))
  await createFileDrain(options).send(batch.slice(52))
  const kept = ['app.10.jsonl', 'app.11.jsonl', 'app.12.jsonl']
  expect(readdirSync(dir).sort()).toEqual([...kept, ...others].sort())
  expect(kept.flatMap(name => numbersIn(join(dir, name)))).toEqual([...Array(63).keys()].slice(50))
  expect(Math.max(...kept.map(name => statSync(join(dir, name)).size))).toBeLessThanOrEqual(1000)
})

it('deletes its own files by age', async () => {
  const dir = scratchFolder()
  for (const [name, days] of [['2020-01-01.jsonl', 8], ['2020-01-02.jsonl', 6], ['notes.jsonl', 99]] as const) {
    writeFileSync(join(dir, name), '')
    utimesSync(join(dir, name), new Date(), new Date(Date.now() - days * 86_400_000))
  }
  await createFileDrain({ dir, maxAgeDays: 7 }).send([record()])
  expect(readdirSync(dir).sort()).toEqual(['2020-01-02.jsonl', expect.stringMatching(/^20[2-9]\d-/), 'notes.jsonl'])
})

it('begins a new line after half of one, and makes a deleted file again', async () => {
  const path = join(scratchFolder(), 'events.jsonl')
  writeFileSync(path, '{"torn":')
  const drain = createFileDrain({ path })
  await drain.send(records(1))
  expect(JSON.parse(linesOf(path)[1]).n).toBe(0)
  rmSync(path)
  await drain.send(records(2))
  expect(numbersIn(path)).toEqual([0, 1])
})

it('warns once and counts drops while it cannot write, then recovers', async () => {
  const dir = join(scratchFolder(), 'logs')
  writeFileSync(dir, 'a file where the folder should be')
  const drain = createFileDrain({ dir })
  drain(records(1200))
  await drain.flush()
  rmSync(dir)
  drain(records(3))
  await drain.flush()
  expect(drain.stats()).toMatchObject({ delivered: 3, droppedBy: { unavailable: 1200 } })
  expect(warnings).toEqual([expect.stringContaining('cannot be written')])
})

it('refuses bad options', () => {
  expect(() => createFileDrain({ rotate: 'week' as any })).toThrow(/rotate` must be one of/)
  expect(() => createFileDrain({ maxFiles: 0 })).toThrow(/maxFiles/)
  expect(() => createFileDrain({ dir: 'a', path: 'b' })).toThrow(/not both/)
})
