export { createTestHarness, type TestHarness } from './harness'
export type { Expected, SequenceMatchOptions } from './matching'
export { logbookCoverage, type LogbookCoverageOptions } from './vitest/plugin'
export { type RecordFilter, type RecordWatcher, type WaitOptions, watchRecords, type WatchRecordsOptions } from './watch-records'
