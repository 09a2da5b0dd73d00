import { stripVTControlCharacters } from 'node:util'
import { isFields } from '../../core/values/fields'
import { MAX_LINE_LENGTH } from './lines'

/** Hears of each JSON value, and of each line that holds none. */
interface ValueListener {
  onValue: (value: unknown, lineNumber: number) => void
  onUnreadable: (lineNumber: number, text: string) => void
}

interface LineSink {
  write: (line: string | undefined) => void
  end: () => void
}

/** A value that is spread over lines, as far as it has come. */
interface OpenValue {
  lines: string[]
  firstLine: number
  indent: number
  depth: number
  length: number
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.endsWith(',') ? text.slice(0, -1) : text)
  }
  catch {
    return undefined
  }
}

/** A record behind a prefix, as Docker, kubectl and PM2 print them, or behind the stump of one that a crash cut short. */
function salvage(line: string): unknown {
  const text = stripVTControlCharacters(line).trim()
  const starts = new Set([text.indexOf('{'), text.lastIndexOf('{"timestamp":'), text.lastIndexOf('{"name":')])
  const values = [...starts].filter(start => start >= 0).map(start => parse(text.slice(start)))
  return values.find(value => isFields(value) && 'timestamp' in value && ('kind' in value || 'payload' in value))
}

function depthChange(line: string): number {
  let change = 0
  let isInString = false
  for (let index = 0; index < line.length; index++) {
    const character = line[index]!
    if (character === '"') isInString = !isInString
    else if (isInString) index += Number(character === '\\')
    else change += '{['.includes(character) ? 1 : '}]'.includes(character) ? -1 : 0
  }
  return change
}

/** Without indentation, an item of a nested array looks like the start of the next value. */
function continuesArray({ lines }: OpenValue, text: string): boolean {
  return text === '{' && lines.length > 1 && /(?:\[|\},)$/.test(lines.at(-1)!)
}

/** Finds the JSON in lines of text: a value on each, indented values, or the items of an array. Other lines may lie between. */
export function findJsonValues({ onValue, onUnreadable }: ValueListener): LineSink {
  let lineNumber = 0
  let open: OpenValue | undefined

  function handOver(value: unknown, number: number): void {
    for (const item of Array.isArray(value) ? value : [value]) onValue(item, number)
  }

  function readAlone(text: string, number: number): boolean {
    const value = (/^(?:\{|\[\s*[{\]])/.test(text) && parse(text)) || (text.includes('{') && salvage(text))
    if (value) handOver(value, number)
    // An array is read item by item, so that a long one need not be held.
    return Boolean(value) || /^[[\],]?$/.test(text)
  }

  /** If what looked like the start of a value was not, whole records may have followed it. */
  function close(): void {
    if (!open) return
    const { lines, firstLine, depth } = open
    open = undefined
    const value = depth === 0 ? parse(lines.join('\n')) : undefined
    if (value) handOver(value, firstLine)
    else lines.forEach((text, index) => (text.includes('"timestamp"') && readAlone(text, firstLine + index)) || !text || onUnreadable(firstLine + index, text))
  }

  return {
    end: close,
    write(line) {
      lineNumber++
      if (line === undefined) {
        close()
        return onUnreadable(lineNumber, '(a line of over 16 MiB)')
      }
      // `trim` also takes the byte-order marks of files that were joined.
      const text = line.trim()
      if (open && text[0] === '{' && line.indexOf('{') <= open.indent && !continuesArray(open, text)) close()
      if (!open) {
        if (readAlone(text, lineNumber)) return
        if (!/^(?:\[\s*)?\{/.test(text)) return onUnreadable(lineNumber, text)
        open = { lines: [], firstLine: lineNumber, indent: line.search(/\S/), depth: 0, length: 0 }
      }
      open.lines.push(text)
      open.depth += depthChange(text)
      open.length += text.length + 16
      if (open.depth <= 0 || open.length > MAX_LINE_LENGTH) close()
    },
  }
}
