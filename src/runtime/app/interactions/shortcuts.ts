import { emit } from '../browser/use-catalog'

function matches(shortcut: string, event: KeyboardEvent): boolean {
  const parts = shortcut.toLowerCase().split(/\+(?!$)/)
  const key = parts.pop()
  const wants = (modifier: string): boolean => parts.includes(modifier)
  const commandMatches = wants('mod') ? event.ctrlKey || event.metaKey : wants('ctrl') === event.ctrlKey && wants('meta') === event.metaKey
  return event.key?.toLowerCase() === key && commandMatches && wants('alt') === event.altKey && (event.shiftKey || !wants('shift'))
}

/** A plain character in a field is typing, which is never recorded. */
function isTyping(event: KeyboardEvent): boolean {
  const target = event.composedPath()[0]
  const isField = target instanceof HTMLElement && (target.isContentEditable || target.matches('input,textarea,select'))
  return isField && event.key?.length === 1 && !event.ctrlKey && !event.metaKey
}

export function trackShortcuts(shortcuts: Record<string, string>): void {
  document.addEventListener('keydown', (event) => {
    if (event.repeat || isTyping(event)) return
    for (const [shortcut, name] of Object.entries(shortcuts)) if (matches(shortcut, event)) void emit(name, {})
  }, true)
}
