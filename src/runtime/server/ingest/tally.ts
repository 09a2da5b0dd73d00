import { browserEvent } from '../../core/catalog/connect'
import { countHits } from '../../core/catalog/use-catalog'
import type { Batch } from './batch'
import { reportRejection } from './rejections'
import { isRepeat, remember } from './repeats'

const MAX_COUNT = 10_000

/** Adds a browser's counts to coverage. Only names that a browser may emit are counted. */
export function acceptTally({ coverage, coverageId, buildId }: Batch, maxNames: number): void {
  if (!coverage || isRepeat(coverageId)) return
  remember(coverageId)
  for (const [name, count] of Object.entries(coverage).slice(0, maxNames)) {
    const entry = browserEvent(name)
    if (!entry) reportRejection({ name: name.slice(0, 200), reason: 'unknown_event', buildId })
    else if (Number.isInteger(count) && (count as number) > 0) countHits(entry, 'client', Math.min(count as number, MAX_COUNT))
    else reportRejection({ name, reason: 'malformed', buildId })
  }
}
