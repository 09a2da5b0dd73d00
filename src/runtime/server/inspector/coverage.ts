import { defineEventHandler } from 'h3'
import { declaredEvents } from '../../core/catalog/connect'
import { requireAccess } from './access'

interface Coverage {
  total: number
  hit: { name: string, count: number, client: number, server: number }[]
  missed: string[]
}

export default defineEventHandler(async (event): Promise<Coverage> => {
  await requireAccess(event)
  const entries = declaredEvents().map(({ name, hits: { client, server } }) => ({ name, count: client + server, client, server }))
  return { total: entries.length, hit: entries.filter(entry => entry.count > 0), missed: entries.filter(entry => entry.count === 0).map(entry => entry.name) }
})
