import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll } from 'vitest'

/** For the top of a test file: a source of paths for new SQLite files, which go when its tests are done. */
export function useStorePaths() {
  const folder = mkdtempSync(join(tmpdir(), 'logbook-'))
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }))
  return () => join(folder, `${crypto.randomUUID()}.sqlite`)
}
