import { printable } from '../console/printable'
import { runAsListener } from '../delivery/listener-scope'
import { maskSecretsInText } from '../redaction/secret-text'
import { state } from '../state'

const QUIET_MS = 60_000
const MAX_TOPICS = 200
const MAX_LENGTH = 2000

export function messageOf(error: unknown): string {
  try {
    return String((error as Error | undefined)?.message ?? error)
  }
  catch {
    return 'an error that cannot be shown'
  }
}

/**
 * Tells the operator about trouble in logging itself, on stderr, at most once a minute for each topic.
 * It stays off the record path, which may be what is broken.
 */
export function notify(topic: string, message: string): void {
  const now = Date.now()
  if (now - (state.notices.get(topic) ?? -Infinity) < QUIET_MS) return
  if (state.notices.size >= MAX_TOPICS) state.notices.delete(state.notices.keys().next().value!)
  state.notices.set(topic, now)
  try {
    runAsListener(() => console.warn(`[logbook] ${printable(maskSecretsInText(message.slice(0, MAX_LENGTH)))}`))
  }
  catch {
    // With stderr gone there is nowhere left to tell.
  }
}
