import { randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { assertValid, listOf, numberFrom, objectOf, text } from '../../core/options/rules'
import { installOnce } from '../../core/state'
import { HITS_VARIABLE } from '../../node/log-files/test-taps'

/** What `logbookCoverage` takes. Paths are relative to Vitest's root. */
export interface LogbookCoverageOptions {
  /** Fails a run of all tests in which a smaller percentage of the events fired. */
  min?: number
  /** Events that need not fire. */
  allowMissing?: string[]
  /** The folder of the app. By default, Vitest's root. */
  root?: string
  /** A catalog file, in place of those of the app and its layers. */
  catalog?: string
  /** Where to write the table as Markdown. */
  markdown?: string
  /** Keeps the hits in this file, so that `logbook coverage` can merge those of several shards. */
  hitsFile?: string
  /** The Vitest projects that make up a full run. By default, all. */
  projects?: string[]
}

/** The key under which the options reach the global setup. */
export const OPTIONS_KEY = 'logbookCoverage'

const optionsRule = objectOf({ min: numberFrom(0, 100), allowMissing: listOf(text), root: text, catalog: text, markdown: text, hitsFile: text, projects: listOf(text) })

/** The first of these files that exists: the package holds JavaScript, and a checkout TypeScript. */
export function ownFile(...candidates: string[]): string {
  return candidates.map(candidate => join(dirname(fileURLToPath(import.meta.url)), candidate)).find(path => existsSync(path))!
}

/** A Vitest plugin that gathers emits from every worker, server and browser of a run, prints their coverage, and can fail the run. */
export function logbookCoverage(options: LogbookCoverageOptions = {}): { name: string, config: (config: { root?: string }) => object } {
  assertValid(optionsRule, options, 'logbookCoverage')
  return {
    name: 'logbook:coverage',
    config({ root = '.' }) {
      // Set this early, it also reaches a server that another global setup starts.
      installOnce('vitest-hits', () => {
        const file = process.env[HITS_VARIABLE] = options.hitsFile ? resolve(root, options.hitsFile) : join(tmpdir(), `logbook-hits-${randomUUID()}.jsonl`)
        mkdirSync(dirname(file), { recursive: true })
        rmSync(file, { force: true })
      })
      // Unlike a reporter, a global setup outlasts `--reporter`. Unlike `configureVitest`, it runs for a root that only lists projects.
      return { test: { globalSetup: [ownFile('global-setup.js', 'global-setup.ts')], provide: { [OPTIONS_KEY]: JSON.stringify(options) } } }
    },
  }
}
