#!/usr/bin/env node
import { Console } from 'node:console'
import { runLogbook } from './run'

const { stdin, stdout, stderr } = process

// What a catalog or a config prints as it loads must not end up in the result.
globalThis.console = new Console(stderr)

stdout.on('error', (error: NodeJS.ErrnoException) => {
  // `head` has seen enough.
  if (error.code === 'EPIPE') process.exit(0)
  stderr.write(`logbook: The output could not be written: ${error.message}\n`)
  process.exit(2)
})

const exitCode = await runLogbook(process.argv.slice(2), { cwd: process.cwd(), stdin, stdout, stderr })

// A catalog may have left a timer or a connection open.
await Promise.all([stdout, stderr].map(stream => new Promise(resolve => stream.write('', resolve))))
process.exit(exitCode)
