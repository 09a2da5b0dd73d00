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
