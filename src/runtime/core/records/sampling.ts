import { compileGlobs } from '../values/glob'
import { forEachLevel, type Level } from './levels'
import type { LogbookRecord } from './record'

/** Keeps a record whatever the rates say. Any one of the fields given is enough. */
export interface KeepCondition {
  /** This status or above. */
  status?: number
  /** This many milliseconds or more. */
  duration?: number
  /** A glob for the path. */
  path?: string
}

/** Which records to keep. */
export interface SamplingOptions {
  /** The percentage to keep of each level, from 0 to 100. A level not named is kept whole. */
  rates?: Partial<Record<Level, number>>
  keep?: KeepCondition[]
}

export interface Sampler {
  rates: Record<Level, number>
  mustKeep: (record: LogbookRecord) => boolean
}

export function createSampler({ rates = {}, keep = [] }: SamplingOptions = {}): Sampler {
  const lowestStatus = Math.min(...keep.map(condition => condition.status ?? Infinity))
  const shortestDuration = Math.min(...keep.map(condition => condition.duration ?? Infinity))
  const isKeptPath = compileGlobs(keep.flatMap(condition => condition.path ?? []))
  return {
    rates: forEachLevel(level => (rates[level] ?? 100) / 100),
    mustKeep({ kind, status = -1, durationMs = -1, path = '' }) {
      if (kind === 'task') return durationMs >= shortestDuration
      return kind === 'request' && (status >= lowestStatus || durationMs >= shortestDuration || isKeptPath(path))
    },
  }
}
