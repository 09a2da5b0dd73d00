/** One call in a stack, as Sentry names its parts. */
export interface StackFrame {
  filename: string
  abs_path: string
  function: string
  lineno: number
  colno: number
  in_app: boolean
}

const MAX_FRAMES = 50
const MAX_LINE_LENGTH = 1024

/** Splits a line of V8 (`at name (place)`, `at place`) or of Firefox and Safari (`name@place`). */
function splitFrame(line: string, isV8: boolean): [name: string, place: string] | undefined {
  if (!isV8) return line.includes('@') ? [line.slice(0, line.indexOf('@')), line.slice(line.indexOf('@') + 1)] : undefined
  if (!/^\s+at /.test(line)) return undefined
  const call = line.trim().replace(/^at (?:async )?/, '')
  const opening = call.indexOf(' (')
  return opening > 0 && call.endsWith(')') ? [call.slice(0, opening), call.slice(opening + 2, -1)] : ['', call]
}

/** The frames of a stack, oldest call first. */
export function parseStack(stack: string): StackFrame[] {
  const isV8 = stack.includes('    at ')
  return stack.split('\n').flatMap((line): StackFrame[] => {
    const [name, place = ''] = splitFrame(line.slice(0, MAX_LINE_LENGTH), isV8) ?? []
    const position = /:(\d+):(\d+)$/.exec(place)
    if (!position) return []
    const path = place.slice(0, position.index)
    return [{ filename: path.replace(/^file:\/\//, ''), abs_path: path, function: name || '?', lineno: Number(position[1]), colno: Number(position[2]), in_app: !/^node:|node_modules[/\\]/.test(path) }]
  }).slice(0, MAX_FRAMES).reverse()
}
