/** The part of Node's `process` that the core uses where there is one. */
export interface HostProcess {
  env: Record<string, string | undefined>
  versions?: Record<string, string | undefined>
  stdout?: { isTTY?: boolean }
  on?: (event: string, listener: (...details: unknown[]) => void) => unknown
  getBuiltinModule?: (id: string) => unknown
}

export function hostProcess(): HostProcess | undefined {
  return (globalThis as { process?: HostProcess }).process
}

export function readEnv(name: string): string | undefined {
  return hostProcess()?.env?.[name] || undefined
}

/** A module of the runtime, where it has one. Nothing is imported by name, so that no bundler looks for it. */
export function builtInModule<Module>(id: string): Module | undefined {
  return hostProcess()?.getBuiltinModule?.(id) as Module | undefined
}

/** Such as `node 22.13.0`, `bun 1.3.0` or `workerd`. */
export function runtimeName(): string {
  const { bun, node } = hostProcess()?.versions ?? {}
  return bun ? `bun ${bun}` : globalThis.navigator?.userAgent === 'Cloudflare-Workers' ? 'workerd' : `node ${node}`
}
