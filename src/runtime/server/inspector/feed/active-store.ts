import { messageOf } from '../../../core/records/notices'
import { maskSecretsInText } from '../../../core/redaction/secret-text'
import type { Store } from '../../../store/store'

/** The store of this process, which opens when it is first needed. */
export interface ActiveStore {
  use: <Result>(work: (store: Store) => Promise<Result>) => Promise<Result>
}

let active: ActiveStore | undefined

export function activateStore(open: () => Store | Promise<Store>): ActiveStore {
  let opened: ReturnType<typeof open> | undefined
  return active = { use: async work => work(await (opened ??= open())) }
}

/** `undefined` where no store is on. */
export function activeStore(): ActiveStore | undefined {
  return active
}

export function describeFailure(error: unknown): string {
  return `The store failed: ${maskSecretsInText(messageOf(error))}`
}
