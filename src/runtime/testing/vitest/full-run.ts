import type { Vitest } from 'vitest/node'

/** `all` the tests of these projects ran, `some`, or `none`. Only the first says anything about an event that never fired. */
export async function extentOfRun(vitest: Vitest, projects?: string[]): Promise<'all' | 'some' | 'none'> {
  const counts = ({ project }: { project: { name: string } }): boolean => !projects || projects.includes(project.name)
  const { project: projectFilter, testNamePattern, shard, tagsFilter } = vitest.config
  const ran = vitest.state.getTestModules().filter(counts)
  // Vitest drops the projects that a filter leaves out, so a name that it does not know is a mistake only without one.
  const absent = projects?.filter(name => !vitest.projects.some(project => project.name === name)) ?? []
  if (absent.length && !projectFilter.length) throw new Error(`\`logbookCoverage.projects\` names "${absent[0]}", but the projects are: ${vitest.projects.map(project => project.name || '(unnamed)').join(', ')}.`)
  if (!ran.length) return 'none'

  const keyOf = ({ project, moduleId }: { project: { name: string }, moduleId: string }): string => `${project.name}\n${moduleId}`
  const ranKeys = new Set(ran.map(keyOf))
  const hasAllFiles = (await vitest.globTestSpecifications()).filter(counts).every(file => ranKeys.has(keyOf(file)))
  const hasAllProjects = projects ? !absent.length : !projectFilter.length
  return hasAllFiles && hasAllProjects && !testNamePattern && !tagsFilter?.length && !(shard && shard.count > 1) ? 'all' : 'some'
}
