import { parse, resolve } from 'node:path'
import { assertValid, count, matching, objectOf, oneOf } from '../../core/options/rules'
import { messageOf } from '../../core/records/notices'
import type { DrainContext } from '../../core/records/record'
import { DAY_MS } from '../../core/values/units'
import { defineDrain, type Drain } from '../../drains/drain'
import { toJson } from '../../drains/json'
import { DeliveryError } from '../../drains/pipeline/delivery-error'
import { createLogFiles } from './log-files'

/** What `createFileDrain` takes. Relative paths start at the working directory. */
export interface FileDrainOptions {
  /** A folder for files named by date, such as `2026-03-14.jsonl`. @default '.data/logs' */
  dir?: string
  /** One file, in place of `dir`. Rotation adds to its name: `app-2026-03-14.jsonl`, `app.1.jsonl`. */
  path?: string
  /** Begins a new file at this turn of the calendar, in UTC. @default 'day', or `false` with `path` */
  rotate?: 'day' | 'month' | 'year' | false
  /** Begins a new file before one would pass this many bytes. */
  maxSizePerFile?: number
  /** Deletes the oldest files beyond this many. */
  maxFiles?: number
  /** Deletes files that were last written more than this many days ago. */
  maxAgeDays?: number
}

/** Appends records to JSONL files, with rotation and retention. */
export function createFileDrain(options: FileDrainOptions = {}): Drain {
  const filled = matching(/\S/, 'a path')
  assertValid(objectOf({ dir: filled, path: filled, rotate: oneOf('day', 'month', 'year', false), maxSizePerFile: count, maxFiles: count, maxAgeDays: count }), options, 'createFileDrain')
  const { dir, path, rotate = path ? false : 'day', maxSizePerFile = Infinity, maxFiles = Infinity, maxAgeDays = Infinity } = options
  if (dir && path) throw new TypeError('[logbook] createFileDrain takes `dir` or `path`, not both.')
  const file = path ? parse(resolve(path)) : { dir: resolve(dir ?? '.data/logs'), name: rotate ? '' : 'events', ext: '.jsonl' }
  const write = createLogFiles({ directory: file.dir, stem: file.name, extension: file.ext, rotate, maxSizePerFile, maxFiles, maxAgeMs: maxAgeDays * DAY_MS })

  function sendSync(batch: DrainContext[]): void {
    const lines = batch.map(({ event }) => toJson(event))
    try {
      write(lines)
    }
    catch (error) {
      throw new DeliveryError(`${file.dir} cannot be written: ${messageOf(error)}`, { reason: 'unavailable', retryable: false, cause: error })
    }
  }

  return defineDrain({ name: 'file', sendSync, send: async batch => sendSync(batch), pipeline: { batch: { size: 500, intervalMs: 50 } } })
}
