import type { EventSummary } from '../../runtime/server/inspector/replies'

export function hasFired({ client, server }: EventSummary): boolean {
  return client + server > 0
}
