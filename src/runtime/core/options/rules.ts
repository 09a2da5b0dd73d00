import { isFields } from '../values/fields'
import { suggest } from '../values/suggest'

/** A check of one option. `inspect` looks inside a value that `accepts` let through. */
export interface Rule {
  expects: string
  accepts: (value: unknown) => boolean
  inspect?: (value: unknown, key: string) => string[]
}

function show(value: unknown): string {
  if (typeof value === 'function') return 'a function (options hold only data: put functions in hooks)'
  if (value instanceof RegExp) return `a RegExp (write it as a string: ${JSON.stringify(value.source)})`
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object'
  return typeof value === 'string' ? JSON.stringify(value) : String(value)
}

/** One sentence for each fault, with the key and what it should be. */
export function problemsWith(rule: Rule, value: unknown, key: string): string[] {
  if (value === undefined) return []
  return rule.accepts(value) ? rule.inspect?.(value, key) ?? [] : [`\`${key}\` must be ${rule.expects}, but is ${show(value)}.`]
}

export function assertValid(rule: Rule, value: unknown, key: string): void {
  const problems = problemsWith(rule, value, key)
  if (problems.length) throw new TypeError(`[logbook] ${problems.length > 1 ? 'Invalid options:\n- ' : ''}${problems.join('\n- ')}`)
}

export const flag: Rule = { expects: 'true or false', accepts: value => typeof value === 'boolean' }
export const text: Rule = { expects: 'a string', accepts: value => typeof value === 'string' }
export const callable: Rule = { expects: 'a function', accepts: value => typeof value === 'function' }
export const count: Rule = { expects: 'a whole number of 1 or more', accepts: value => Number.isSafeInteger(value) && value as number >= 1 }

export function matching(pattern: RegExp, expects: string): Rule {
  return { expects, accepts: value => typeof value === 'string' && pattern.test(value) }
}

export function oneOf(...choices: readonly unknown[]): Rule {
  return { expects: choices.length > 1 ? `one of ${choices.map(show).join(', ')}` : show(choices[0]), accepts: value => choices.includes(value) }
}

export function numberFrom(min: number, max: number = Infinity): Rule {
  return {
    expects: max === Infinity ? `a number of ${min} or more` : `a number from ${min} to ${max}`,
    accepts: value => typeof value === 'number' && value >= min && value <= max,
  }
}

export function listOf(item: Rule): Rule {
  return {
    expects: 'a list',
    accepts: Array.isArray,
    inspect: (value, key) => (value as unknown[]).flatMap((member, index) => problemsWith(item, member ?? null, `${key}[${index}]`)),
  }
}

function objectRule(inspectMember: (name: string, member: unknown, key: string) => string[]): Rule {
  return {
    expects: 'an object',
    accepts: value => isFields(value) && !(value instanceof RegExp),
    inspect: (value, key) => Object.entries(value as object).flatMap(([name, member]) => inspectMember(name, member, `${key}.${name}`)),
  }
}

export function recordOf(rule: Rule): Rule {
  return objectRule((_name, member, key) => problemsWith(rule, member, key))
}

export function objectOf(rules: Record<string, Rule>): Rule {
  return objectRule((name, member, key) => {
    if (Object.hasOwn(rules, name)) return problemsWith(rules[name]!, member, key)
    const nearest = suggest(name, Object.keys(rules))
    return [`\`${key}\` is not an option. ${nearest ? `Did you mean \`${nearest}\`?` : `Choose from ${Object.keys(rules).join(', ')}.`}`]
  })
}

export function either(...rules: Rule[]): Rule {
  return {
    expects: rules.map(rule => rule.expects).join(', or '),
    accepts: value => rules.some(rule => rule.accepts(value)),
    inspect: (value, key) => problemsWith(rules.find(rule => rule.accepts(value))!, value, key),
  }
}
