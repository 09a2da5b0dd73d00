// `JSON.stringify` escapes a surrogate only if it is alone. Escaped backslashes are matched to step over them.
const LONE_SURROGATE = /\\\\|\\ud[89a-f][\da-f]{2}/g

/** JSON without lone surrogates, for one of which some services refuse a whole batch. */
export function toJson(value: unknown): string {
  const json = JSON.stringify(value) ?? 'null'
  return json.includes('\\ud') ? json.replace(LONE_SURROGATE, escape => escape.length === 2 ? escape : '\uFFFD') : json
}
