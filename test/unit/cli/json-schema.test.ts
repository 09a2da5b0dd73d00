import { expect, it } from 'vitest'
import * as z from 'zod'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod/v3'
import { tag, withBase } from 'nuxt-logbook/core'
import { toJsonSchema } from '../../../src/runtime/core/schemas/json-schema'

it('describes both sides of a tagged schema, with values as records hold them', () => {
  const schema = tag(z.object({ at: z.date(), big: z.bigint().default(1n), cents: z.number().transform(value => value * 100) }).describe('Paid'), { owner: 'a' })
  expect(toJsonSchema(schema, 'input')).toMatchObject({ description: 'Paid', required: ['at', 'cents'], properties: { at: { type: 'string', format: 'date-time' }, big: { type: 'string' }, cents: { type: 'number' } } })
  expect(toJsonSchema(schema).required).toEqual(['at', 'big', 'cents'])
  expect(toJsonSchema(schema).properties!.cents).toEqual({})
  expect(toJsonSchema(withBase(z.object({ tenant: z.string() }), { schema }).schema).required).toContain('tenant')
})

it('uses Standard JSON Schema from any vendor', () => {
  const schema = { '~standard': { version: 1 as const, vendor: 'other', validate: (value: unknown) => ({ value }), jsonSchema: { output: ({ target }: any) => ({ title: target }) } } }
  expect(toJsonSchema(schema)).toEqual({ title: 'draft-2020-12' })
})

it('says which library cannot describe itself', () => {
  const small = tag(mini.object({ a: mini.string() }), {})
  expect(() => toJsonSchema(z3.object({}))).toThrow(/from zod 3.*Use zod 4/)
  expect(() => toJsonSchema(small)).toThrow('zod/mini')
  expect(toJsonSchema(small, 'output', mini.toJSONSchema as any).required).toEqual(['a'])
})
