import { unknownEventError } from '../core/catalog/catalog-error'
import { type Catalog, insidesOf } from '../core/catalog/define-catalog'
import { printable } from '../core/console/printable'
import { coveragePublisher, type CoverageReport, summarizeCoverage } from '../core/publishers/coverage'
import { memoryPublisher } from '../core/publishers/memory'
import type { CatalogEvent, Publisher } from '../core/publishers/publisher'
import type { OutputOf, SchemaMap } from '../core/schemas/schema'
import { writeCoverageMarkdown } from '../node/report-coverage'
import { describeDifferences, describeSequences, failure, listed, show } from './failures'
import { differencesBetween, type Expected, followsSequence, type SequenceMatchOptions } from './matching'

/** Assertions on what a catalog emits in this process. */
export interface TestHarness<Map extends SchemaMap = SchemaMap> {
  /** Starts to capture, with an empty list. The catalog's publishers keep receiving events. */
  install: (testName: string) => void
  /** Gives the catalog back the publishers that it had. What was captured stays until the next `install`. */
  uninstall: () => void
  /** The events since `install`, oldest first. */
  captured: () => CatalogEvent<Map>[]
  /** Throws unless exactly these events were emitted, in this order. */
  expectSequence: (expected: ReadonlyArray<keyof Map>, options?: SequenceMatchOptions) => void
  /** Throws unless an event of this name was emitted whose parsed payload holds these parts. */
  expectEmitted: <Name extends keyof Map>(name: Name, payload?: Expected<OutputOf<Map[Name]>>) => void
  /** Throws if the event was emitted. */
  never: (name: keyof Map) => void
  findFirst: <Name extends keyof Map>(name: Name) => CatalogEvent<Map, Name> | undefined
  /** What was hit and missed in all tests since the harness was made, or since `resetCoverage`. */
  coverageReport: () => CoverageReport
  /** Throws if an event other than these was never emitted. */
  assertFullCoverage: (allowMissing?: ReadonlyArray<keyof Map>) => void
  /** Writes the coverage report, with the tests that emitted each event. */
  writeMarkdownReport: (filePath: string) => void
  resetCoverage: () => void
}

const TESTS_NAMED = 20

/** Captures the events of a catalog, those of `useCatalog()` in mounted components included. It works with any test runner. */
export function createTestHarness<Map extends SchemaMap>(catalog: Pick<Catalog<Map>, 'schemas' | 'eventNames' | 'getPublishers' | 'setPublishers'>): TestHarness<Map>
export function createTestHarness(catalog: Pick<Catalog, 'schemas' | 'eventNames' | 'getPublishers' | 'setPublishers'>): TestHarness {
  if (!insidesOf(catalog)) throw new TypeError('[logbook] createTestHarness needs a catalog. Pass the default export of shared/catalog.ts.')
  const memory = memoryPublisher()
  const coverage = coveragePublisher()
  const testsByEvent = new Map<string, Set<string>>()
  let original: readonly Publisher[] | undefined
  let currentTest: string | undefined

  const publisher: Publisher = {
    name: 'test-harness',
    publish(event) {
      void memory.publish(event)
      void coverage.publish(event)
      const tests = testsByEvent.get(event.name) ?? new Set()
      if (tests.size < TESTS_NAMED && currentTest) testsByEvent.set(event.name, tests.add(currentTest))
    },
  }

  function assertDeclared(names: readonly string[]): void {
    for (const name of names) if (!catalog.eventNames.includes(name)) throw unknownEventError(String(name), catalog.eventNames)
  }

  /** An assertion that could only pass, because of a typo or a harness that hears nothing, is an error. */
  function eventsToCheck(names: readonly string[]): CatalogEvent[] {
    assertDeclared(names)
    if (currentTest === undefined) throw new Error('[logbook] The harness has captured nothing, because it is not installed. Call harness.install(testName) before each test.')
    if (original && !catalog.getPublishers().includes(publisher)) throw new Error('[logbook] setPublishers() has removed the harness from the catalog. Call it before harness.install().')
    return memory.capture()
  }

  const describe = ({ name, payload }: CatalogEvent): string => `${printable(name)} ${show(payload)}`
  const inTest = (): string => currentTest ? ` in "${printable(currentTest)}"` : ''

  const harness: TestHarness = {
    install(testName) {
      original = catalog.getPublishers().filter(other => other !== publisher)
      currentTest = testName ?? ''
      memory.clear()
      catalog.setPublishers([publisher, ...original])
    },
    uninstall() {
      if (original) catalog.setPublishers([...original])
      original = undefined
    },
    captured: memory.capture,
    findFirst: ((name: string) => eventsToCheck([name]).find(event => event.name === name)) as TestHarness['findFirst'],
    expectSequence(expected, options = {}) {
      const emitted = eventsToCheck(expected).map(event => event.name)
      if (!followsSequence(expected, emitted, options)) throw failure(harness.expectSequence, `The events${inTest()} are not in the expected sequence.`, describeSequences(expected, emitted, options))
    },
    expectEmitted(name, payload) {
      const events = eventsToCheck([name])
      const differences = events.map(event => event.name !== name ? undefined : payload === undefined ? [] : differencesBetween(payload, event.payload))
      if (differences.some(found => found?.length === 0)) return
      const wanted = `Expected "${printable(name)}" to be emitted${inTest()}${payload === undefined ? '' : ` with ${show(payload)}`}.`
      throw failure(harness.expectEmitted, wanted, listed('Emitted', events.map((event, index) => describe(event) + describeDifferences(differences[index] ?? []))))
    },
    never(name) {
      const found = eventsToCheck([name]).filter(event => event.name === name)
      if (found.length) throw failure(harness.never, `Expected "${printable(name)}" never to be emitted${inTest()}.`, listed('Emitted', found.map(describe)))
    },
    coverageReport: () => summarizeCoverage(coverage.snapshot(), catalog.eventNames),
    assertFullCoverage(allowMissing = []) {
      assertDeclared(allowMissing)
      const { total, hit, missed } = summarizeCoverage(coverage.snapshot(), catalog.eventNames, allowMissing)
      if (!total) throw failure(harness.assertFullCoverage, 'The catalog declares no events, so there is nothing to cover.')
      if (missed.length) throw failure(harness.assertFullCoverage, `${missed.length} of ${total} events were never emitted: ${missed.map(printable).join(', ')}`, listed('Emitted', hit.map(({ name, count }) => `${printable(name)} ×${count}`)))
    },
    writeMarkdownReport: filePath => writeCoverageMarkdown(filePath, harness.coverageReport(), undefined, name => [...testsByEvent.get(name) ?? []]),
    resetCoverage() {
      coverage.reset()
      testsByEvent.clear()
    },
  }
  return harness
}
