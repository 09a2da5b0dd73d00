import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { catalogOf, logbook } from './logbook'
import { scratch } from './scratch'

const object = (field: string) => `z.object({ a: ${field} })`
const tree = (label: string) => `(() => { const node = z.object({ label: ${label}, get children() { return z.array(node) } }); return node })()`
const twoUsesOfId = (limit: string) => `(() => { const id = z.string().meta({ id: '100%' }); return z.object({ a: id, b: id${limit} }) })()`
const union = (...cases: string[]) => `z.discriminatedUnion('via', [${cases.map(fields => `z.object({ ${fields} })`)}])`

/** Each is one event: its schema before and after, and the breaking changes as `kind path`. */
const cases: Record<string, [before: string | undefined, after: string | undefined, breaking: string[]]> = {
  'event removed': ['z.object({})', undefined, ['removed ']],
  'field removed': [object('z.string().optional()'), 'z.object({})', ['removed a']],
  'nested field removed': [object(`z.array(${object('z.string()')})`), object('z.array(z.object({}))'), ['removed a[].a']],
  'required field added': ['z.object({})', object('z.string()'), ['required a']],
  'field now required': [object('z.string().optional()'), object('z.string()'), ['required a']],
  'default taken away': [object('z.number().default(1)'), object('z.number()'), ['required a']],
  'type changed': [object('z.string()'), object('z.number()'), ['retyped a']],
  'output changed': [object('z.string()'), object('z.string().transform(Number).pipe(z.number())'), ['retyped a']],
  'number to integer': [object('z.number()'), object('z.int()'), ['narrowed a']],
  'string to enum': [object('z.string()'), object(`z.enum(['x'])`), ['narrowed a']],
  'enum value removed': [object(`z.enum(['x', 'y'])`), object(`z.enum(['x', 'z'])`), ['narrowed a']],
  'null refused': [object('z.string().nullable()'), object('z.string()'), ['narrowed a']],
  'unknown narrowed': [object('z.unknown()'), object('z.string()'), ['narrowed a']],
  'bound tightened': [object('z.number().min(0)'), object('z.number().positive()'), ['narrowed a']],
  'length limited': [object('z.string()'), object('z.string().max(5)'), ['narrowed a']],
  'one use of a named schema limited': [twoUsesOfId(''), twoUsesOfId('.max(5)'), ['narrowed b']],
  'format added': [object('z.string()'), object('z.email()'), ['narrowed a']],
  'pattern changed': [object('z.string().regex(/a/)'), object('z.string().regex(/b/)'), ['narrowed a']],
  'enum to short string': [object(`z.enum(['long'])`), object('z.string().max(2)'), ['narrowed a']],
  'record values changed': [object('z.record(z.string(), z.string())'), object('z.record(z.string(), z.boolean())'), ['retyped a.*']],
  'tuple changed': [object('z.tuple([z.string(), z.string()])'), object('z.tuple([z.string(), z.number()])'), ['retyped a[1]']],
  'made strict': ['z.object({})', 'z.strictObject({})', ['narrowed ']],
  'case removed': [union(`via: z.literal('a')`, `via: z.literal('b')`), union(`via: z.literal('a')`), ['narrowed ']],
  'field of a case removed': [union(`via: z.literal('a'), n: z.number()`, `via: z.literal('b')`), union(`via: z.literal('b')`, `via: z.literal('a')`), ['removed n']],
  'recursive type changed': [tree('z.string()'), tree('z.number()'), ['retyped label']],
  'made server-only': ['z.object({})', `tag(z.object({}), { side: 'server' })`, ['narrowed ']],
  'event added': [undefined, object('z.string()'), []],
  'optional field added': ['z.object({})', object('z.string().optional()'), []],
  'field with a default added': ['z.object({})', object('z.number().default(1)'), []],
  'field now optional': [object('z.string()'), object('z.string().optional()'), []],
  'enum value added': [object(`z.enum(['x'])`), object(`z.enum(['y', 'x'])`), []],
  'enum to string': [object(`z.enum(['x', 'y'])`), object('z.string().min(1)'), []],
  'integer to number': [object('z.int()'), object('z.number()'), []],
  'same bound, said differently': [object('z.int().positive()'), object('z.int().min(1)'), []],
  'null allowed': [object(object('z.string()')), object(`${object('z.string()')}.nullable()`), []],
  'case added': [union(`via: z.literal('a')`), union(`via: z.literal('b'), n: z.number()`, `via: z.literal('a')`), []],
  'documented and redacted': [object('z.number()'), `tag(${object(`z.number().describe('x')`)}, { deprecated: true, redact: ['a'] })`, []],
  'any JSON': [object('z.json()'), object('z.json()'), []],
}

const catalog = (side: 0 | 1, field: string) => catalogOf(`{ ${Object.entries(cases).flatMap(([name, schemas]) => schemas[side] ? `'${name}': ${schemas[side]}` : [])} }`, `{ fields: { user: z.object({ ${field} }) } }`)

it('fails on each change that breaks readers or open tabs, and on no other', async () => {
  const cwd = scratch({ 'old.ts': catalog(0, 'id: z.string()'), 'shared/catalog.ts': catalog(1, '') })
  await logbook(cwd, 'schema --catalog old.ts --out old.json')
  const result = await logbook(cwd, 'diff old.json --json')
  const breakingIn = (name?: string) => result.json().breaking.filter((change: any) => change.event === name).map((change: any) => `${change.kind} ${change.path}`)
  expect(Object.fromEntries(Object.keys(cases).map(name => [name, breakingIn(name)]))).toEqual(Object.fromEntries(Object.entries(cases).map(([name, [, , breaking]]) => [name, breaking])))
  expect(breakingIn(undefined)).toEqual(['removed user.id'])
  expect(result.code).toBe(1)
  expect((await logbook(cwd, 'diff old.json')).stdout).toContain('breaking   enum value removed › a: It no longer takes "y", only "x", "z".')
  expect(await logbook(cwd, 'diff old.json --catalog old.ts')).toMatchObject({ code: 0, stdout: 'No changes.\n' })
})

it('passes compatible changes, from an export that came through npm, PowerShell and gzip', async () => {
  const cwd = scratch({ 'old.ts': catalogOf('{ é: z.object({}) }'), 'shared/catalog.ts': catalogOf('{ é: z.object({}), b: z.object({}) }') })
  const exported = `\uFEFF\n> shop@1.0.0 schema\n\n${(await logbook(cwd, 'schema --catalog old.ts')).stdout}`.replaceAll('\n', '\r\n')
  expect(await logbook(cwd, 'diff -', gzipSync(Buffer.from(exported, 'utf16le')))).toMatchObject({ code: 0, stdout: 'compatible b: A new event.\n\n0 breaking changes, 1 compatible.\n' })
})

it.each([
  ['', 'is empty'], ['{"name":"shop"}', 'is not an export'], ['{\n  "$defs": {', 'cut short'], ['{"$comment":"nuxt-logbook catalog, format 2","$defs":{}}', 'is in format 2'],
])('refuses %j', async (content, message) => {
  expect(await logbook(scratch({ 'old.json': content }), 'diff old.json')).toMatchObject({ code: 2, stderr: expect.stringContaining(message) })
})
