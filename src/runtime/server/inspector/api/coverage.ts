import { readCallSites } from '#logbook/inspector'
import { declaredEvents } from '../../../core/catalog/connect'
import { createBudget, snapshotFields } from '../../../core/values/snapshot'
import { mergedHits } from '../feed/hits'
import type { CatalogReply, CoverageReply } from '../replies'
import { listFields } from './fields'

const fieldLists = new Map<string, ReturnType<typeof listFields>>()

export async function readCoverage(): Promise<CoverageReply> {
  const entries = [...(await mergedHits()).hits.values()].map(({ name, client, server }) => ({ name, count: client + server, client, server }))
  return { total: entries.length, hit: entries.filter(entry => entry.count > 0), missed: entries.filter(entry => entry.count === 0).map(entry => entry.name) }
}

export async function readCatalog(): Promise<CatalogReply> {
  const [{ hits, notice }, scan] = await Promise.all([mergedHits(), readCallSites()])
  const callSites = scan && new Map(scan)
  const events = declaredEvents().map(({ name, file, schema, tags }) => {
    const { client, server, lastSeenAt } = hits.get(name)!
    if (!fieldLists.has(name)) fieldLists.set(name, listFields(schema))
    return {
      name, client, server,
      file: file!,
      tags: snapshotFields(tags, createBudget()),
      lastSeenAt: lastSeenAt || undefined,
      callSites: callSites && (callSites.get(name) ?? []),
      ...fieldLists.get(name),
    }
  })
  return { events, notice }
}
