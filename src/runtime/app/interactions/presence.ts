import { emit } from '../browser/use-catalog'

const MARKED = '[data-visible]'

function markedWithin(node: Node): Element[] {
  return node instanceof Element ? [...node.matches(MARKED) ? [node] : [], ...node.querySelectorAll(MARKED)] : []
}

function reportDialog(dialog: Node): void {
  if (!(dialog instanceof HTMLDialogElement) || !dialog.dataset.track) return
  const id = dialog.dataset.track
  // Not `returnValue` itself, which an app may fill with what was typed.
  void (dialog.open ? emit('logbook.dialog_opened', { id }) : emit('logbook.dialog_closed', { id, reason: dialog.returnValue ? 'confirmed' : 'dismissed' }))
}

/** Reports dialogs as they open and close, and each `data-visible` element the first time that it is seen. */
export function trackPresence(): void {
  const seen = new WeakSet<Element>()
  const viewport = new IntersectionObserver((entries) => {
    for (const { target, intersectionRatio, intersectionRect } of entries) {
      // An element taller than two screens can never be half in view.
      if (seen.has(target) || (intersectionRatio < 0.5 && intersectionRect.height < innerHeight / 2)) continue
      seen.add(target)
      viewport.unobserve(target)
      void emit('logbook.element_visible', { id: target.getAttribute('data-visible') })
    }
  }, { threshold: [0.05, 0.1, 0.25, 0.5] })

  markedWithin(document.body).forEach(element => viewport.observe(element))
  new MutationObserver((mutations) => {
    for (const { type, target, addedNodes, removedNodes } of mutations) {
      if (type === 'attributes') reportDialog(target)
      for (const element of [...removedNodes].flatMap(markedWithin)) viewport.unobserve(element)
      for (const element of [...addedNodes].flatMap(markedWithin)) viewport.observe(element)
    }
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ['open'] })
}
