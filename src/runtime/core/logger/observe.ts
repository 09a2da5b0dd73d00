import { isThenable } from '../delivery/deadline'

/** Runs `step` and calls `finish` when it ends, sync or async. Its result or error passes through. */
export function observe<Result>(step: () => Result, finish: (failure?: { error: unknown }) => void): Result {
  const fail = (error: unknown): never => {
    finish({ error })
    throw error
  }
  const succeed = <Value>(value: Value): Value => {
    finish()
    return value
  }
  let result: Result
  try {
    result = step()
  }
  catch (error) {
    return fail(error)
  }
  return isThenable(result) ? result.then(succeed, fail) as Result : succeed(result)
}
