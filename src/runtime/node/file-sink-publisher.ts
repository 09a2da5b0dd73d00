import { appendFileSync, mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { serializeEvent } from '../core/publishers/console'
import type { Publisher } from '../core/publishers/publisher'
import type { SchemaMap } from '../core/schemas/schema'

/** Appends each event to a JSONL file before `emit` returns, so that test workers can share one file and end at any time. */
export function fileSinkPublisher<Map extends SchemaMap = SchemaMap>(filePath: string): Publisher<Map> {
  return {
    name: 'file-sink',
    publish(event) {
      mkdirSync(dirname(filePath), { recursive: true })
      appendFileSync(filePath, `${serializeEvent(event)}\n`)
    },
  }
}
