import { type Fields, isFields, put } from './fields'
import { cutText, MAX_DEPTH, MAX_ENTRIES, MAX_KEY_LENGTH, MAX_RECORD_BYTES, MAX_STRING_LENGTH, TRUNCATED } from './limits'
import { readableForm } from './readable'

/** The running cost of one copy. It bounds time as well as size, since every value visited is charged. */
export interface Budget {
  spent: number
  truncated: boolean
}

const COST_OF_A_VALUE = 4
const UNREADABLE = '[Unreadable]'

export function createBudget(): Budget {
  return { spent: 0, truncated: false }
}

function cut(budget: Budget, mark: string = TRUNCATED): string {
  budget.truncated = true
  return mark
}

function copyMember(holder: object, key: string | number, budget: Budget, ancestors: object[]): unknown {
  try {
    return copy((holder as Fields)[key], budget, ancestors)
  }
  catch {
    return UNREADABLE
  }
}

function copyArray(source: unknown[], budget: Budget, ancestors: object[]): unknown[] {
  const target: unknown[] = []
  for (let index = 0; index < source.length; index++) {
    if (index === MAX_ENTRIES || budget.spent > MAX_RECORD_BYTES) {
      target.push(cut(budget))
      break
    }
    target.push(copyMember(source, index, budget, ancestors) ?? null)
  }
  return target
}

function copyObject(source: object, budget: Budget, ancestors: object[]): Fields {
  const target: Fields = {}
  const keys = Object.keys(source)
  budget.spent += keys.length
  for (let index = 0; index < keys.length; index++) {
    if (index === MAX_ENTRIES || budget.spent > MAX_RECORD_BYTES) {
      target[cut(budget)] = keys.length - index
      break
    }
    const key = keys[index]!
    budget.spent += Math.min(key.length, MAX_KEY_LENGTH)
    const value = copyMember(source, key, budget, ancestors)
    if (value !== undefined) put(target, key.length > MAX_KEY_LENGTH ? cut(budget, cutText(key, MAX_KEY_LENGTH)) : key, value)
  }
  return target
}

function copyContainer(value: object, budget: Budget, ancestors: object[]): unknown {
  if (ancestors.includes(value)) return '[Circular]'
  if (ancestors.length >= MAX_DEPTH) return cut(budget)
  ancestors.push(value)
  try {
    if (Array.isArray(value)) return copyArray(value, budget, ancestors)
    const isPlain = Object.getPrototypeOf(value) === Object.prototype && typeof (value as Fields).toJSON !== 'function'
    const readable = isPlain ? value : readableForm(value)
    return readable === value ? copyObject(value, budget, ancestors) : copy(readable, budget, ancestors)
  }
  finally {
    ancestors.pop()
  }
}

function copy(value: unknown, budget: Budget, ancestors: object[]): unknown {
  budget.spent += COST_OF_A_VALUE
  switch (typeof value) {
    case 'string':
      budget.spent += Math.min(value.length, MAX_STRING_LENGTH)
      return value.length > MAX_STRING_LENGTH ? cut(budget, cutText(value, MAX_STRING_LENGTH)) : value
    case 'number':
      return Number.isFinite(value) ? value : String(value)
    case 'object':
      return value === null ? null : copyContainer(value, budget, ancestors)
    case 'bigint':
    case 'symbol':
      return copy(value.toString(), budget, ancestors)
    case 'function':
      return undefined
    default:
      return value
  }
}

/** A bounded, JSON-safe deep copy of any value. It never throws and never changes its input. */
export function snapshot(value: unknown, budget: Budget = createBudget()): unknown {
  try {
    return copy(value, budget, [])
  }
  catch {
    return UNREADABLE
  }
}

/** Like {@link snapshot}, for a place that needs an object: anything else is kept under `value`. */
export function snapshotFields(value: unknown, budget?: Budget): Fields {
  const copied = snapshot(value, budget)
  if (isFields(copied)) return copied
  return copied === undefined || copied === null ? {} : { value: copied }
}
