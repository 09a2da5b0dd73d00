import type { SyntaxNode } from '../syntax-tree'
import type { Place } from './modules'

const API = ['useCatalog', 'defineCatalog', 'createWrappers'] as const
const MAX_STEPS = 2000
const MAX_DEPTH = 60
const MAX_VALUES = 100

type Api = typeof API[number]

/** An object, array or function as it stands in the source. */
interface Written {
  node: SyntaxNode
  place: Place
}

/** One thing that an expression may stand for: a part of our API, a string, or something written in the source. */
export type Value = Api | 'emitter' | 'emit' | 'nothing' | 'unknown' | { text: string } | Written

export interface Evaluator {
  valuesOf: (node: unknown, place: Place) => Value[]
  membersOf: (values: Value[], key: string | undefined) => Value[]
}

/** Runs one step of a question, or gives `unknown` once the question has cost too much. */
export type Bounded = (work: () => Value[]) => Value[]

export function isApi(name: string): name is Api {
  return API.includes(name as Api)
}

export function isWritten(value: Value): value is Written {
  return typeof value === 'object' && 'node' in value
}

export function textOf(value: Value): string | undefined {
  return typeof value === 'object' && 'text' in value ? value.text : undefined
}

/** Every string that comes of putting one value of each part in a row. */
export function joined(parts: Value[][]): Value[] {
  return parts.reduce((starts, ends) => starts.slice(0, MAX_VALUES + 1).flatMap(start => ends.map((end): Value => {
    const [left, right] = [textOf(start), textOf(end)]
    return left === undefined || right === undefined ? 'unknown' : { text: left + right }
  })))
}

/** Code can refer to itself, so each question has a budget. */
export function createBudget(): Bounded {
  let steps = 0
  let depth = 0
  return (work) => {
    if (!depth) steps = 0
    if (++steps > MAX_STEPS || depth > MAX_DEPTH) return ['unknown']
    depth++
    const values = work()
    depth--
    return values.length && values.length <= MAX_VALUES ? values : ['unknown']
  }
}
