import { snapshotError } from '../errors/capture-error'
import { cutText, MAX_KEY_LENGTH } from '../values/limits'
import { runInScope, type Scope } from './scope'
import { observe } from './observe'
import { WideEvent } from './wide-event'
import { loggerFor, type WideLogger } from './wide-logger'

/** A task's wide event, in the trace and under the request id of the work that starts it. */
export function openTask(parent: Scope | undefined): WideEvent {
  const task = new WideEvent('task', parent)
  task.requestId = parent?.requestId
  task.service = parent?.service
  task.exchange = parent?.exchange
  return task
}

export function closeTask(task: WideEvent, name: string | undefined): void {
  const head = name === undefined ? {} : { name: cutText(String(name), MAX_KEY_LENGTH) }
  task.close({ head, outcome: task.error ? 'error' : 'ok', level: task.error ? 'error' : 'info' })
}

/** Runs `work` as the current wide event and writes its record. Its result or error passes through. */
export function runTask<Result>(parent: Scope | undefined, name: string, work: (logger: WideLogger) => Result): Result {
  const task = openTask(parent)
  return observe(() => runInScope(task, work, loggerFor(task)), (failure) => {
    if (failure) task.error = snapshotError(failure.error)
    closeTask(task, name)
  })
}

export function forkTask(parent: Scope, name: string, work: (logger: WideLogger) => unknown): Promise<void> {
  const ignore = (): void => {}
  const done = runTask(parent, name, async logger => work(logger)).then(ignore, ignore)
  parent.exchange?.keepAwake?.(done)
  return done
}
