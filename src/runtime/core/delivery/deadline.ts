export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}

/** Resolves with true if `work` succeeds within `timeoutMs`, and with false if it fails or takes longer. */
export function succeedsWithin(work: PromiseLike<unknown>, timeoutMs: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, timeoutMs, false)
    const settle = (succeeded: boolean) => (): void => {
      clearTimeout(timer)
      resolve(succeeded)
    }
    work.then(settle(true), settle(false))
  })
}

/** A timer that keeps no process alive. False where there are no timers, as while a Cloudflare worker starts. */
export function runLater(task: () => void, delayMs: number): boolean {
  try {
    const timer: unknown = setTimeout(task, delayMs)
    ;(timer as { unref?: () => void }).unref?.()
    return true
  }
  catch {
    return false
  }
}
