import type { Task, TaskEvent, TaskResult } from 'nitropack/types'
import { currentScope } from '../core/logger/scope'
import { runTask } from '../core/logger/task'
import type { WideLogger } from '../core/logger/wide-logger'

/** A Nitro task whose `run` also gets the logger of its wide event. */
export interface LoggedTask<Result> extends Omit<Task<Result>, 'run'> {
  run: (event: TaskEvent, logger: WideLogger) => TaskResult<Result> | Promise<TaskResult<Result>>
}

/** Nitro's `defineTask`, with each run written as a `task` record. */
export function defineLoggedTask<Result = unknown>(task: LoggedTask<Result>): Task<Result> {
  return { ...task, run: event => runTask(currentScope(), event.name, logger => task.run(event, logger)) }
}
