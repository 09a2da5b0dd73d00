import { client, submit } from './client'
import { encode } from './encode'
import type { TypeMark } from './item'

function send(name: string, input: unknown): void {
  if (client.isReplay?.(name)) return
  const types: TypeMark[] = []
  const payload = encode(input, types)
  submit({ kind: 'event', name, payload, ...types.length && { types } })
}

export function emit(name: string, payload: unknown): Promise<void> | undefined {
  return client.check ? client.check(name, payload, () => send(name, payload)) : void send(name, payload)
}

export function useCatalog(): Record<'emit' | 'emitAsync', (name: string, payload: unknown) => unknown> {
  return {
    emit: (name, payload) => void emit(name, payload),
    async emitAsync(name, payload) {
      await emit(name, payload)
      await client.transport?.flush()
    },
  }
}
