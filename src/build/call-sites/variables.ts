import { findDeclaration, type SyntaxNode, walk } from '../syntax-tree'
import { findExport, type Modules, nameOf, type Place } from './modules'
import { pathTo, valueOfType } from './patterns'
import { type Bounded, type Evaluator, isApi, type Value } from './values'

interface Variables {
  variable: (name: string, place: Place) => Value[]
  /** Without `name`, the whole module. */
  imported: (source: unknown, name: string | undefined, importer: string) => Value[]
}

const OUR_MODULES = /^(?:#imports$|#logbook\/|nuxt-logbook(?:\/|$))/

/** Follows names to what they were given, through scopes, imports and auto-imports. */
export function followVariables(modules: Modules, { valuesOf, membersOf }: Evaluator, bounded: Bounded): Variables {
  function exported(file: string | undefined, name: string): Value[] {
    if (file && name === 'default' && modules.catalogFiles.includes(file)) return ['emitter']
    const program = file && modules.programs.get(file)
    if (!program) return ['unknown']
    const place = { file, ancestors: [program] }
    const { statement, specifier } = findExport(program, name) ?? {}
    if (!statement) return (program.body as SyntaxNode[]).flatMap(({ type, source }) => type === 'ExportAllDeclaration' ? imported(source, name, file) : []).filter(value => value !== 'unknown')
    if (statement.source) return imported(statement.source, nameOf(specifier!.local), file)
    return name === 'default' && !specifier ? valuesOf(statement.declaration, place) : variable(nameOf(specifier?.local) ?? name, place)
  }

  function imported(source: unknown, name: string | undefined, importer: string): Value[] {
    return bounded(() => {
      if (name === undefined) return [{ node: { type: 'Namespace', start: 0, end: 0, source }, place: { file: importer, ancestors: [] } }]
      const file = modules.resolveImport(nameOf(source)!, importer)
      if (!file && isApi(name)) return [name]
      return exported(OUR_MODULES.test(nameOf(source)!) ? modules.autoImportsOf(name, importer)[0] : file, name)
    })
  }

  function assignedValues(name: string, place: Place): Value[] {
    const values: Value[] = []
    walk(place.ancestors.at(-1)!, (node, ancestors) => {
      const path = node.type === 'AssignmentExpression' ? pathTo(node.left, name) : undefined
      if (path) values.push(...node.operator === '+=' ? ['unknown' as const] : path.reduce(membersOf, valuesOf(node.right, { file: place.file, ancestors: [...ancestors] })))
      return undefined
    }, place.ancestors.slice(0, -1))
    return values
  }

  function variable(name: string, { file, ancestors }: Place): Value[] {
    const level = ancestors.findLastIndex(scope => findDeclaration(name, [scope]))
    if (level < 0) return name === 'undefined' ? ['nothing'] : isApi(name) ? [name] : exported(modules.autoImportsOf(name, file)[0], name)
    const place = { file, ancestors: ancestors.slice(0, level + 1) }
    const declaration = findDeclaration(name, place.ancestors)!
    if (declaration.type === 'ImportDeclaration') {
      const specifier = (declaration.specifiers as SyntaxNode[]).find(({ local }) => nameOf(local) === name)!
      return imported(declaration.source, specifier.type === 'ImportDefaultSpecifier' ? 'default' : nameOf(specifier.imported), file)
    }
    if (/^(?:Function|TSEnum)Declaration$/.test(declaration.type) && declaration !== ancestors[level]) return [{ node: declaration, place }]
    const pattern = [declaration.params, declaration.id].flat().find(candidate => pathTo(candidate, name)) as SyntaxNode | undefined
    const path = pathTo(pattern, name)
    if (!pattern || !path) return ['unknown']
    const typed = valueOfType(pattern, place)
    if (typed !== 'unknown') return path.reduce(membersOf, [typed])
    if (declaration.type !== 'VariableDeclarator') return ['unknown']
    return [...declaration.init ? path.reduce(membersOf, valuesOf(declaration.init, place)) : [], ...assignedValues(name, place)]
  }

  return { variable, imported }
}
