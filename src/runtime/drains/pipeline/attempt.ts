import { DeliveryError, type Failure, failuresOf } from './delivery-error'

export function timedOut(timeoutMs: number): DeliveryError {
  return new DeliveryError(`There was no answer within ${timeoutMs} ms.`, { reason: 'timeout' })
}

/** Rejects when the time is up, whether or not `work` heeds its signal. */
export async function withTimeout<Result>(timeoutMs: number, work: (signal: AbortSignal) => Result): Promise<Awaited<Result>> {
  const controller = new AbortController()
  let timer: ReturnType<typeof setTimeout> | undefined
  const expiry = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => {
      reject(timedOut(timeoutMs))
      controller.abort()
    }, timeoutMs)
    ;(timer as { unref?: () => void }).unref?.()
  })
  try {
    return await Promise.race([work(controller.signal), expiry])
  }
  finally {
    clearTimeout(timer)
  }
}

/** Sends once, in halves and halves again if the batch is too large. Resolves with what did not arrive. */
export async function attempt<Item>(send: (items: Item[]) => Promise<unknown>, items: Item[]): Promise<Failure<Item>[]> {
  try {
    // A copy, since a drain may well empty the list that it is given.
    await send([...items])
    return []
  }
  catch (thrown) {
    const failures: Failure<Item>[] = []
    for (const failure of failuresOf(thrown, items)) {
      const middle = failure.items.length >> 1
      if (failure.error.reason !== 'too_large' || !middle) {
        failures.push(failure)
        continue
      }
      for (const half of [failure.items.slice(0, middle), failure.items.slice(middle)]) {
        const passing = failures.find(({ error }) => error.retryable)
        failures.push(...passing ? [{ items: half, error: passing.error }] : await attempt(send, half))
      }
    }
    return failures
  }
}

export function attemptSync<Item>(send: (items: Item[]) => void, items: Item[]): Failure<Item>[] {
  try {
    send(items)
    return []
  }
  catch (thrown) {
    return failuresOf(thrown, items)
  }
}
