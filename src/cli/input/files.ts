import { createReadStream, readdirSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'pathe'
import { compileGlobs } from '../../runtime/core/values/glob'
import type { LogEntry } from '../../runtime/node/log-files/entries'
import { createLogParser } from '../../runtime/node/log-files/log-parser'
import { readBytes } from '../../runtime/node/log-files/read-bytes'
import type { Terminal } from '../terminal'

/** A file or standard input. */
export interface Input {
  label: string
  /** Absent for standard input. */
  path?: string
  /** Found in a folder or by a pattern, and so not known to be a log. */
  isGuessed?: boolean
  open: () => AsyncIterable<Uint8Array>
}

const LOG_NAME = /\.(?:jsonl?|ndjson|log)(?:\.[\d-]+)?(?:\.gz)?$/i

function fileInput(label: string, path: string, isGuessed?: boolean): Input {
  return { label, path, isGuessed, open: () => createReadStream(path) }
}

/** The files that one argument stands for. Windows shells leave `*` to the program. */
export function expandArgument(argument: string, { cwd, stdin }: Terminal): Input[] {
  if (argument === '-') return [{ label: 'Standard input', open: () => stdin }]
  const path = resolve(cwd, argument)
  const stats = statSync(path, { throwIfNoEntry: false })
  if (stats ? !stats.isDirectory() : !/[*?]/.test(basename(path))) return [fileInput(argument, path)]
  const [folder, isWanted] = stats ? [path, (name: string) => LOG_NAME.test(name)] : [dirname(path), compileGlobs([basename(path)])]
  const names = statSync(folder, { throwIfNoEntry: false }) ? readdirSync(folder).filter(isWanted).sort(new Intl.Collator('en', { numeric: true }).compare) : []
  return names.map(name => join(folder, name)).filter(file => statSync(file, { throwIfNoEntry: false })?.isFile()).map(file => fileInput(relative(cwd, file), file, true))
}

/** Each file once, however often it is named. */
export function inputsFor(args: string[], terminal: Terminal): Input[] {
  const inputs = args.flatMap((argument) => {
    const found = expandArgument(argument, terminal)
    if (!found.length) throw new Error(`${argument} holds or matches no log file (.jsonl, .ndjson, .json or .log, gzipped or not).`)
    return found
  })
  return [...new Map(inputs.map(input => [input.path, input])).values()]
}

async function* withProgress({ label, path, open }: Input, terminal: Terminal): AsyncGenerator<Uint8Array> {
  const total = path && statSync(path).size
  let read = 0
  for await (const chunk of open()) {
    read += chunk.length
    terminal.progress(() => `${label}: ${Math.round(read / 1e6)} MB${total ? ` of ${Math.round(total / 1e6)} MB (${Math.floor(read * 100 / total)}%)` : ''}`)
    yield chunk
  }
}

/** Streams the entries of each input. It warns of lines that it skips, and throws on an input with nothing usable. */
export async function readInputs(inputs: Input[], terminal: Terminal, onEntry: (entry: LogEntry) => void, showsProgress: boolean = true): Promise<void> {
  let useless = 0
  for (const input of inputs) {
    const parser = createLogParser(input.label, onEntry)
    await readBytes(input.label, showsProgress ? withProgress(input, terminal) : input.open(), parser, terminal.drained)
    terminal.endProgress()
    const problem = parser.problem()
    if (problem && (++useless === inputs.length || !input.isGuessed)) throw new Error(problem)
    for (const warning of problem ? [problem] : parser.warnings()) terminal.warn(warning)
  }
}
