import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { beforeAll, describe, expect, it, vi } from 'vitest'
import { build } from 'vite'
import { createRequestLogger, initLogger, log } from 'nuxt-logbook/core'
import { root, userEnv } from '../support/run'

describe('JSON on stdout, from a plain script', () => {
  const outDir = join(root, '.cache/core')
  beforeAll(() => build({ configFile: false, logLevel: 'silent', build: { outDir, ssr: join(root, 'src/runtime/core/index.ts') } }).then(() => {}), 120_000)

  function start(body: string) {
    const script = `import { log, initLogger } from ${JSON.stringify(join(outDir, 'index.js'))}\n${body}`
    const child = spawn(process.execPath, ['--input-type=module', '-e', script], { env: userEnv(), timeout: 25_000 })
    return { child, code: once(child, 'close').then(([code]) => code), stderr: child.stderr.toArray().then(String) }
  }

  it.each([['', 0], ['process.exit(3)', 3], ['throw new Error("crash")', 1]])('is complete through a pipe when the script ends with %j', async (ending, exitCode) => {
    const { child, code } = start(`for (let i = 0; i < 5000; i++) log.info({ i }); ${ending}`)
    const lines = Buffer.concat(await child.stdout.toArray()).toString().trimEnd().split('\n')
    expect([lines.map(line => JSON.parse(line).i), await code]).toEqual([Array.from({ length: 5000 }, (_, index) => index), exitCode])
  })

  it.each(['destroy', 'pause'] as const)('keeps running, and draining, when the reader does %s()', async (trouble) => {
    const { child, stderr } = start(`
      let drained = 0
      initLogger({ drain: () => drained++ })
      for (let i = 0; i < 3000; i++) log.info({ text: 'x'.repeat(10000) })
      console.error('drained', drained)`)
    child.stdout[trouble]()
    expect((await once(child, 'exit'))[0]).toBe(0)
    child.stdout.destroy()
    expect(await stderr).toMatch(/^\[logbook\] Lines for stdout are being dropped[^\n]*\n,?drained 3000\n$/)
  })
})

describe('the tree', () => {
  function printed(format: 'compact' | 'pretty' | 'verbose', write: () => void, env: Record<string, string> = {}) {
    for (const [name, value] of Object.entries({ NO_COLOR: '', FORCE_COLOR: '0', ...env })) vi.stubEnv(name, value)
    const print = vi.spyOn(console, 'log').mockClear().mockImplementation(() => {})
    initLogger({ console: format, env: { service: 'shop' } })
    write()
    return String(print.mock.calls[0]).replace(/^\S+ /, '').replace(/in [\d.]+m?s/, 'in 1ms').replace(/^.*at .*\n/gm, '')
  }

  function checkout() {
    const logger = createRequestLogger({ method: 'POST', path: '/pay', requestId: 'r1' })
    logger.error(Object.assign(new Error('Declined', { cause: 'bank' }), { fix: 'Top up' }))
    logger.emit({ status: 402, user: { id: 'u1', plan: 'pro' } })
  }

  it('has three densities', () => {
    expect(printed('compact', checkout)).toBe('ERROR [shop] POST /pay 402 in 1ms error=Declined user={ id=u1 plan=pro }')
    expect(printed('pretty', checkout)).toBe([
      'ERROR [shop] POST /pay 402 in 1ms',
      '  ├─ requestId: r1',
      '  ├─ error: Error: Declined',
      '  │  ├─ fix: Top up',
      '  │  └─ cause: bank',
      '  └─ user: id=u1 plan=pro',
    ].join('\n'))
    expect(printed('verbose', checkout)).toMatch(/├─ traceId: \w{32}\n[\s\S]*└─ user:\n {5}├─ id: u1\n {5}└─ plan: pro$/)
  })

  it('has colours, unless NO_COLOR is set', () => {
    expect(printed('pretty', checkout, { FORCE_COLOR: '1' })).toContain('\u001B[31mERROR')
    expect(printed('pretty', checkout, { FORCE_COLOR: '1', NO_COLOR: '1' })).not.toContain('\u001B')
  })

  it('spells out escapes and newlines', () => {
    expect(printed('pretty', () => log.info('a\nINFO forged\u001B[2J', { 'k\r': '\u009B' }))).toBe('INFO  [shop] a\\nINFO forged\\u001b[2J\n  └─ k\\r: \\u009b')
  })
})
