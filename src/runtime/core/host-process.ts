/** The part of Node's `process` that the core uses where there is one. */
export interface HostProcess {
  env: Record<string, string | undefined>
  stdout?: { isTTY?: boolean, on?: (event: 'error', listener: () => void) => unknown }
  on?: (event: string, listener: (...details: unknown[]) => void) => unknown
  getBuiltinModule?: (id: string) => unknown
}

export function hostProcess(): HostProcess | undefined {
  return (globalThis as { process?: HostProcess }).process
}

export function readEnv(name: string): string | undefined {
  return hostProcess()?.env?.[name] || undefined
}
