import { REDACTED, SECRET_KEY } from './secret-keys'

const SHORTEST_SECRET = 7

// Two cheap tests spare ordinary strings all of the patterns below.
const MAY_HOLD_ASSIGNMENT = /[=:]/
const MAY_HOLD_CREDENTIAL = /@|eyJ|[Bb](?:earer|EARER|asic) |\d{4}(?:[ -]?\d){4}|[bkprs]_|gh[ou]_|xox|AKIA|sk-|-----/

const CREDENTIALS = new RegExp([
  /(?<![\w-])eyJ[\w-]{6,}\.[\w-]+(?:\.[\w-]*)?/,
  /\b(?:[sr]k_(?:live|test)_|gh[pousr]_|github_pat_|xox[abprs]-|sk-(?=[\w-]{32}))[\w-]{10,}/,
  /\bAKIA[A-Z\d]{16}\b/,
  /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[^-]*(?:-----END [A-Z ]{0,20}PRIVATE KEY-----)?/,
].map(pattern => pattern.source).join('|'), 'g')

const AUTH_SCHEME = /\b(Bearer|bearer|BEARER|Basic) ([\w.~+/-]{6,}=*)/g
const ORDINARY_WORD = /^[A-Za-z][a-z]{0,15}\.?$/
const URL_PASSWORD = /(:\/\/[^\s:/@]{0,256}:)[^\s/@]{1,256}@/g
const ASSIGNED_NAME = /(?<![\w-])([\w-]{1,64})(\\?["']?(?:=|: ?))/g
const ASSIGNED_VALUE = /\\"[^"\\]*|"(?:[^"\\]|\\.)*|'[^']*|(?:Bearer |Basic )?[^\s&"',;)}]+/y
const SECRET_PARAMETER = /^(?:code|key|auth|session|otp|sig|.*signature)$/i
const LONG_NUMBER = /(?<![\w.-])\d{4}(?:[ -]?\d){10,12}(?![\w-]|\.\d)/g
const CARD_SCHEMES = /^(?:(?:4\d|5[1-5]|2[2-7]|35|6[025])\d{14}|3[47]\d{13}|3[068]\d{12})$/

function isCardNumber(text: string): boolean {
  const digits = text.replace(/\D/g, '')
  if (!CARD_SCHEMES.test(digits)) return false
  const luhnSum = [...digits].reverse().reduce((sum, digit, place) => {
    const weighted = Number(digit) * (place % 2 + 1)
    return sum + (weighted > 9 ? weighted - 9 : weighted)
  }, 0)
  return luhnSum % 10 === 0
}

/** Masks the value in `password=x`, `"apiKey":"x"`, `token: x` and `?code=x`. */
function maskAssignments(text: string): string {
  let masked = ''
  let copiedUpTo = 0
  ASSIGNED_NAME.lastIndex = 0
  for (let match = ASSIGNED_NAME.exec(text); match; match = ASSIGNED_NAME.exec(text)) {
    const { 0: whole, 1: name, index } = match
    if (index < copiedUpTo) continue
    const inQuery = index > 0 && '?&#'.includes(text[index - 1]!)
    if (!SECRET_KEY.test(name!) && !(inQuery && SECRET_PARAMETER.test(name!))) continue
    const start = ASSIGNED_VALUE.lastIndex = index + whole.length
    const value = ASSIGNED_VALUE.exec(text)?.[0]
    if (!value) continue
    masked += text.slice(copiedUpTo, start) + (/^\\?["']/.exec(value)?.[0] ?? '') + REDACTED
    copiedUpTo = start + value.length
  }
  return masked + text.slice(copiedUpTo)
}

/** Masks credentials and card numbers inside text. An id may be any number, so its digits are left alone. */
export function maskSecretsInText(text: string, isId: boolean = false): string {
  if (text.length < SHORTEST_SECRET) return text
  const unassigned = MAY_HOLD_ASSIGNMENT.test(text) ? maskAssignments(text) : text
  if (!MAY_HOLD_CREDENTIAL.test(unassigned)) return unassigned
  const masked = unassigned
    .replace(CREDENTIALS, REDACTED)
    .replace(AUTH_SCHEME, (whole, scheme: string, value: string) => ORDINARY_WORD.test(value) ? whole : `${scheme} ${REDACTED}`)
    .replace(URL_PASSWORD, `$1${REDACTED}@`)
  return isId ? masked : masked.replace(LONG_NUMBER, number => isCardNumber(number) ? REDACTED : number)
}
