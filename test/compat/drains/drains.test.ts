import { installPackages } from '../../support/compat'

// One test file, so that the packages are installed once and before anything imports them.
await installPackages(import.meta.dirname)
await import('./formats')
await import('./evlog')
await import('./runtimes')
