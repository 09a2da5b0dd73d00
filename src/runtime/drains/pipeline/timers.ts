import { runLater } from '../../core/delivery/deadline'

/** Whether timers, and with them requests, may be started now. */
export function canStartWork(): boolean {
  try {
    clearTimeout(setTimeout(() => {}, 0))
    return true
  }
  catch {
    return false
  }
}

const OVERDUE_MS = 1000

/**
 * Returns a function that has `task` run no later than a given time. On Cloudflare a timer dies with the request
 * that set it, so none is ever cleared, and one that is overdue is taken for dead.
 */
export function createAlarm(task: () => void): (dueAt: number) => void {
  let setFor = Infinity
  return (dueAt) => {
    const now = Date.now()
    if (dueAt === Infinity || (dueAt >= setFor && now < setFor + OVERDUE_MS)) return
    const ringAt = Math.max(dueAt, now)
    const isSet = runLater(() => {
      if (setFor !== ringAt) return
      setFor = Infinity
      task()
    }, ringAt - now)
    if (isSet) setFor = ringAt
  }
}
