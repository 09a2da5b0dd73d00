import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { reportCoverage } from 'nuxt-logbook/node'
import { createLogParser } from '../../../src/runtime/node/log-files/log-parser'
import { jsonLines, logbook, record, SHOP } from './logbook'
import { scratch } from './scratch'

const records = [record({ name: 'cart.added', payload: { name: 'order.placed', note: '{["\u2028' } }), record({ name: 'café.paid', payload: {} }), record({ name: 'cart.added', payload: {} })]
const clean = jsonLines(...records)
const [first, second, third] = clean.split('\n') as [string, string, string]
const utf16 = (text: string) => Buffer.from(text, 'utf16le')
const expected = { total: 3, hit: [{ name: 'cart.added', count: 2 }, { name: 'café.paid', count: 1 }], missed: ['order.placed'] }

const forms: [name: string, content: string | Buffer, skipped?: string][] = [
  ['a byte-order mark', `\uFEFF${clean}`],
  ['joined files with a mark each', `\uFEFF${first}\n\uFEFF${second}\n\uFEFF${third}`],
  ['UTF-16 from PowerShell', utf16(`\uFEFF${clean.replaceAll('\n', '\r\n')}`)],
  ['big-endian UTF-16', utf16(`\uFEFF${clean}`).swap16()],
  ['UTF-16 without a mark', utf16(clean)],
  ['UTF-16 appended to UTF-8', Buffer.concat([Buffer.from(`${first}\n${second}\n`), utf16(`${third}\r\n`)])],
  ['CRLF and blank lines', `\r\n${clean.replaceAll('\n', '\r\n \r\n')}`],
  ['decomposed accents', clean.normalize('NFD')],
  ['CR alone', clean.replaceAll('\n', '\r')],
  ['gzip', gzipSync(clean)],
  ['gzipped UTF-16 in two members', Buffer.concat([gzipSync(utf16(`\uFEFF${first}\n`)), gzipSync(utf16(`${second}\n${third}`))])],
  ['gzip without its trailer', gzipSync(clean).subarray(0, -8)],
  ['the prefixes of docker compose', clean.replace(/^(?=\{"t)/gm, '\u001B[36mweb-1  |\u001B[0m ')],
  ['Docker\'s own log file', jsonLines(...[first, second, third].map(line => ({ log: `${line}\n`, stream: 'stdout' })))],
  ['drain contexts', jsonLines(...records.map(event => ({ event })))],
  ['an indented array', JSON.stringify(records, undefined, 2)],
  ['the output of jq', records.map(value => JSON.stringify(value, undefined, 2)).join('\n')],
  ['banners', `> shop@1.0.0 start\n${first}\n[nitro] Listening on {port}\n${second}\n${third}\n`, '2 lines that could not be read (line 1, 3)'],
  ['a brace that never closes', `{\n${clean.replace(/^(?=\{"t)/gm, 'web | ')}`, '1 line that could not be read (line 1)'],
  ['a last line cut short', clean + first.slice(0, -1), '1 line that could not be read (line 4)'],
  ['a line cut short by a crash', `${first}\n${third.slice(0, 50)}\n${second}\n${third.slice(0, 50)}${third}\n`, '1 line that could not be read (line 2)'],
  ['another logger\'s line', `${clean}{"level":30,"name":"order.placed","msg":"hi"}`, '1 line that could not be read (line 4)'],
  ['a line too long to hold', `${'x'.repeat(17 * 2 ** 20)}\n${clean}`, '1 line that could not be read (line 1)'],
]

const useless: [name: string, content: string | Buffer, cause: string][] = [
  ['nothing', '\uFEFF\r\n', 'is empty'],
  ['text', 'name,count\na,1', 'it begins: name,count'],
  ['the development tree', 'Nuxt 3\n10:00:00.000 INFO  [shop] event cart.added\n  └─ payload: {}', 'NUXT_LOGBOOK_CONSOLE=json'],
  ['counts as text', '{ "a": "1" }', 'whose counts are all numbers: {"a":"1"}'],
  ['a comma too many', '{\n  "a": 1,\n}', 'is not valid JSON'],
  ['a zip archive', Buffer.from('PK\u0003\u0004....'), 'zip archive'],
  ['a store', 'SQLite format 3\0\u0010\0\u0002\u0002', '--store'],
  ['damaged gzip', Buffer.concat([gzipSync(clean).subarray(0, 10), Buffer.alloc(40, 255)]), 'damaged gzip'],
]

function report(cwd: string) {
  return reportCoverage({ jsonlPath: join(cwd, 'app.log'), markdownPath: join(cwd, 'report.md'), catalogNames: ['cart.added', 'café.paid', 'order.placed'] })
}

describe('the command and reportCoverage', () => {
  it.each(forms)('read %s as they do a clean file', async (...[, content, skipped]) => {
    const cwd = scratch({ ...SHOP, 'app.log': content })
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    onTestFinished(() => warn.mockRestore())
    const result = await logbook(cwd, 'coverage app.log --json')
    expect([result.json(), report(cwd)]).toEqual([expected, expected])
    expect(result.stderr).toBe(skipped ? `logbook: app.log: skipped ${skipped}.\n` : '')
    expect(warn.mock.calls).toEqual(skipped ? [[expect.stringContaining(skipped)]] : [])
  })

  it.each(useless)('name the cause when a file holds %s', async (_name, content, cause) => {
    const cwd = scratch({ ...SHOP, 'app.log': content })
    expect(await logbook(cwd, 'coverage app.log')).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(cause) })
    expect(() => report(cwd)).toThrow(cause)
  })
})

it('warns of a legacy code page, and reads gzip from a pipe', async () => {
  expect((await logbook(scratch(SHOP), 'coverage', gzipSync(Buffer.from(clean.replace('\u2028', ''), 'latin1')))).stderr).toContain('line 2 has characters that could not be decoded')
})

it('gives the same entries and line numbers wherever the chunks end', () => {
  const text = `\uFEFF${clean.replaceAll('\n', '\r\n')}banner\r\n`
  fc.assert(fc.property(fc.constantFrom(Buffer.from(text), utf16(text)), fc.integer({ min: 1, max: 40 }), (bytes, size) => {
    const found: unknown[] = []
    const parser = createLogParser('log', entry => found.push(entry.record))
    for (let start = 0; start < bytes.length; start += size) parser.write(bytes.subarray(start, start + size))
    parser.end()
    expect([found, parser.warnings()]).toEqual([records, [expect.stringContaining('(line 4)')]])
  }))
})
