import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Ajv2020 } from 'ajv/dist/2020'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { run } from '../../support/run'
import { catalogOf, logbook } from './logbook'
import { scratch } from './scratch'

const ODD_NAME = '1 "a"\\/b~%|<i>\n注文'
const ODD_TEXT = '"""\nraise SystemExit(9) */ export const broken = (\r# type: x \\N{ <script> | \u2028\\'

const app = { 'shared/catalog.ts': `const node = z.object({ label: z.string(), get children() { return z.array(node) } })\n${catalogOf(`{
  'order.placed': tag(z.object({
    id: z.string().describe('The order number.'), at: z.date(), quantity: z.number().int().positive().default(1), plan: z.enum(['free', 'pro']), note: z.string().nullish(),
    lines: z.array(z.object({ sku: z.string(), cents: z.number() })), point: z.tuple([z.number(), z.number()]), flags: z.record(z.string(), z.boolean()),
  }), { description: 'An order was paid for.', owner: 'payments', side: 'server', redact: ['lines.cents'], sampleRate: 0.1 }),
  'order_placed': z.discriminatedUnion('via', [z.object({ via: z.literal('card'), last4: z.string() }), z.object({ via: z.literal('cash') })]),
  'tree': tag(node, { deprecated: 'Use forest.' }),
  'forest': z.object({ trees: z.array(node), extra: z.json().optional(), address: z.object({ city: z.string() }).meta({ id: 'Address' }).optional() }),
  'none': z.object({}),
  ${JSON.stringify(ODD_NAME)}: tag(z.object({ 'class': z.string().describe(${JSON.stringify(ODD_TEXT)}), 'a-"b"': z.literal(${JSON.stringify(ODD_TEXT)}), '$ref': z.literal(1.5) }), { description: ${JSON.stringify(ODD_TEXT)} }),
  'record': tag(z.object({ ok: z.boolean() }), { description: ${JSON.stringify(ODD_TEXT)} }),
}`, '{ fields: { user: z.object({ id: z.string() }), menu: node } }')}` }

const order = { id: 'o1', at: '2026-03-01T10:00:00.000Z', quantity: 1, plan: 'pro', lines: [{ sku: 'a', cents: '[REDACTED]' }], point: [1, 2], flags: { a: true } }
const tree = { label: 'a', children: [{ label: 'b', children: [] }] }

it('exports a JSON Schema with which a strict Ajv checks records and typed fields', async () => {
  const ajv = new Ajv2020({ strict: true, formats: { 'date-time': true } }).addSchema((await logbook(scratch(app), 'schema')).json(), 'catalog')
  const accepts = (name: string, payload: unknown, source = 'server') => ajv.validate('catalog', { kind: 'event', source, name, payload })
  expect([accepts('order.placed', order), accepts('tree', tree), accepts('forest', { trees: [tree], extra: { a: [1] } }), accepts(ODD_NAME, { 'class': '', 'a-"b"': ODD_TEXT, '$ref': 1.5 })]).toEqual([true, true, true, true])
  expect([
    accepts('order.placed', order, 'client'), accepts('order.placed', { ...order, quantity: 0 }), accepts('order.placed', { ...order, lines: [{ sku: 'a', cents: 'x' }] }),
    accepts('tree', { label: 'a', children: [{}] }), accepts('order_placed', { via: 'card' }), accepts('unknown', {}),
  ]).toEqual([false, false, false, false, false, false])
  expect([{ user: { id: 'u' }, menu: tree }, { user: { id: 1 } }, { menu: { label: 'a', children: [1] } }].map(fields => ajv.validate('catalog#/$defs/logbook.fields', fields))).toEqual([true, false, false])
})

it('exports TypedDicts that Python resolves, with names and descriptions as text', async () => {
  const cwd = scratch(app)
  expect((await logbook(cwd, 'schema --out generated/events.py')).stdout).toBe('Wrote 7 events and 2 typed fields to generated/events.py.\n')
  const probe = `
import json, typing, events
hints = {name: {key: str(hint) for key, hint in typing.get_type_hints(kind).items()} for name, kind in events.EVENTS.items() if typing.is_typeddict(kind)}
print(json.dumps(dict(hints=hints, names=typing.get_args(events.EventName), optional=list(events.OrderPlaced.__optional_keys__), doc=events.Record.__doc__, fields=list(typing.get_type_hints(events.WideEventFields)))))`
  const seen = JSON.parse(await run('python3', ['-W', 'error', '-c', probe], { cwd: join(cwd, 'generated') }))
  expect(seen).toMatchObject({ names: ['order.placed', 'order_placed', 'tree', 'forest', 'none', ODD_NAME, 'record'], optional: ['note'], doc: ODD_TEXT, fields: ['user', 'menu'] })
  expect(seen.hints['order.placed']).toMatchObject({ quantity: '<class \'int\'>', plan: 'typing.Literal[\'free\', \'pro\']', lines: 'list[events.OrderPlacedLinesItem]', point: 'tuple[float, float]', flags: 'dict[str, bool]' })
  expect(seen.hints.tree.children).toBe('list[events.Tree]')
  expect(Object.keys(seen.hints[ODD_NAME])).toEqual(['class', 'a-"b"', '$ref'])
})

it('exports types with which TypeScript finds exactly the wrong uses', async () => {
  const cwd = scratch(app)
  await logbook(cwd, 'schema --format typescript --out events.ts')
  writeFileSync(join(cwd, 'use.ts'), [
    `import type { CatalogEvent, EventPayloads, WideEventFields } from './events'`,
    `export const good: CatalogEvent[] = ${JSON.stringify([{ name: 'order.placed', payload: order }, { name: 'forest', payload: { trees: [tree] } }, { name: ODD_NAME, payload: { 'class': '', 'a-"b"': ODD_TEXT, '$ref': 1.5 } }]).replace('\u2028', '\\u2028')}`,
    `export const a: EventPayloads['order_placed'] = { via: 'card' }`,
    `export const b: EventPayloads['tree'] = { label: 'a', children: [1] }`,
    `export const c: WideEventFields = { user: { id: 1 } }`,
  ].join('\n'))
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram([join(cwd, 'use.ts')], { strict: true, types: [], lib: ['lib.es5.d.ts'], skipLibCheck: true }))
  expect(diagnostics.map(({ file, start }) => `${file!.fileName.slice(cwd.length)}:${file!.getLineAndCharacterOfPosition(start!).line + 1}`)).toEqual(['/use.ts:3', '/use.ts:4', '/use.ts:5'])
  expect(readFileSync(join(cwd, 'events.ts'), 'utf8')).toContain('/** @deprecated */\nexport interface Tree')
})

it('exports a tracking plan', async () => {
  await expect((await logbook(scratch(app), 'schema --format markdown')).stdout).toMatchFileSnapshot('tracking-plan.md')
})

it('exports zod/mini, and names the event whose library cannot be exported', async () => {
  const from = (library: string) => scratch({ 'shared/catalog.ts': catalogOf('{ a: z.object({ b: z.string() }) }').replace('\'zod\'', `'${library}'`) })
  expect((await logbook(from('zod/mini'), 'schema')).json().$defs.a.required).toEqual(['b'])
  expect(await logbook(from('zod/v3'), 'schema')).toMatchObject({ code: 2, stderr: expect.stringMatching(/event "a" cannot be exported.*zod 3/) })
})

it('refuses an unknown format, and never writes over the catalog', async () => {
  const cwd = scratch(app)
  expect(await logbook(cwd, 'schema --format go')).toMatchObject({ code: 2, stderr: expect.stringContaining('json-schema, python, typescript, markdown') })
  expect((await logbook(cwd, 'schema --out shared/catalog.ts')).code).toBe(2)
})
