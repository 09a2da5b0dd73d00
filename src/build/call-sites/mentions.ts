import type { SyntaxNode } from '../syntax-tree'
import { nameOf, type Place } from './modules'
import { type Evaluator, isWritten, type Value } from './values'

/** The way in which a piece of source names an event. */
export type Via = 'emit' | 'data-track' | 'data-track-drop' | 'data-track-paste' | 'v-track' | 'shortcut' | 'wrapper'

/** A node that emits, and all that the event's name may be. */
interface Mention {
  node: SyntaxNode
  via: Via
  names: Value[]
}

const TRACK_ATTRIBUTE = /^data-track(?:-drop|-paste)?$/

function inCall(node: SyntaxNode, place: Place, { valuesOf, membersOf }: Evaluator): Mention[] {
  const callee = valuesOf(node.callee, place)
  const [first] = node.arguments as SyntaxNode[]
  // In a chain over several lines, the line of `.emit` is the one to open.
  if (callee.includes('emit')) return [{ node: (node.callee as SyntaxNode).property as SyntaxNode | undefined ?? node, via: 'emit', names: valuesOf(first, place) }]
  if (!callee.includes('createWrappers')) return []
  const stages = ['procedure', 'job'].flatMap(work => ['started', 'succeeded', 'failed'].map(stage => [work, stage]))
  return [{ node, via: 'wrapper', names: stages.flatMap(path => path.reduce(membersOf, valuesOf(first, place))) }]
}

function inAttribute(node: SyntaxNode, place: Place, { valuesOf, membersOf }: Evaluator): Mention[] {
  const name = nameOf(node.name ?? node.key) ?? ''
  if (name === 'v-track') return [{ node, via: name, names: valuesOf(node.value, place).flatMap(value => isWritten(value) ? membersOf([value], '0') : [value]) }]
  // On a dialog it is the id in a built-in event.
  const isDialogId = name === 'data-track' && nameOf(place.ancestors.at(-1)!.name) === 'dialog'
  return TRACK_ATTRIBUTE.test(name) && !isDialogId ? [{ node, via: name as Via, names: valuesOf(node.value, place) }] : []
}

function inShortcuts(node: SyntaxNode, place: Place, { valuesOf }: Evaluator): Mention[] {
  return valuesOf(node.value, place).flatMap((shortcuts): Mention[] => {
    if (!isWritten(shortcuts)) return [{ node, via: 'shortcut', names: ['unknown'] }]
    return ((shortcuts.node.properties ?? []) as SyntaxNode[]).map(entry => ({ node: shortcuts.place.file === place.file ? entry : node, via: 'shortcut', names: valuesOf(entry.value, shortcuts.place) }))
  })
}

/** The events that one node emits. */
export function mentionsIn(node: SyntaxNode, place: Place, evaluator: Evaluator): Mention[] {
  if (node.type.endsWith('CallExpression')) return inCall(node, place, evaluator)
  if (node.type === 'JSXAttribute') return inAttribute(node, place, evaluator)
  if (node.type !== 'ObjectProperty' || node.computed || place.ancestors.at(-1)!.type !== 'ObjectExpression') return []
  const isShortcuts = nameOf(node.key) === 'shortcuts' && nameOf(place.ancestors.at(-2)?.key) === 'interactions'
  // An object may hold attributes, for `h()` or `v-bind`.
  return isShortcuts ? inShortcuts(node, place, evaluator) : inAttribute(node, place, evaluator)
}
