import { expect, it } from 'vitest'
import * as z from 'zod'
import { listFields } from '../../../src/runtime/server/inspector/api/fields'

const lines = (schema: z.ZodType) => (listFields(schema) as any).fields.map((field: any) => `${field.path}${field.optional ? '?' : ''}: ${field.type}`)

it('lists nested fields with their types', () => {
  const schema = z.object({ plan: z.enum(['free', 'pro']), at: z.date().nullable(), lines: z.array(z.object({ sku: z.string().optional() })) })
  expect(lines(schema)).toEqual(['plan: "free" | "pro"', 'at: date-time | null', 'lines: object[]', 'lines[].sku?: string'])
})

it('merges the members of a union, and names a payload that is no object', () => {
  expect(lines(z.discriminatedUnion('by', [z.object({ by: z.literal('card'), last4: z.string() }), z.object({ by: z.literal('cash') })]))).toEqual(['by: "card" | "cash"', 'last4?: string'])
  expect(lines(z.array(z.union([z.string(), z.number()])))).toEqual([': (string | number)[]'])
})

it('comes to an end in a schema that holds itself', () => {
  const node: z.ZodType = z.object({ next: z.lazy(() => node) })
  expect(lines(node)).toHaveLength(4)
})
