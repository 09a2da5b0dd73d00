import { emitFor, trackedElement } from './targets'

/** Counts and sizes only: a file's name may be personal. */
function measureFiles(files: FileList | null | undefined): object {
  return { file_count: files?.length ?? 0, total_bytes: [...files ?? []].reduce((sum, file) => sum + file.size, 0) }
}

/** Listens in the capture phase, so that `@click.stop` hides nothing. */
function on<Type extends keyof DocumentEventMap>(type: Type, attribute: string, handle: (element: Element, event: DocumentEventMap[Type]) => void): void {
  document.addEventListener(type, (event) => {
    const element = trackedElement(event, attribute)
    if (element) handle(element, event)
  }, true)
}

export function trackActions(): void {
  const fileInput = 'input[type=file]'
  // Forms, file inputs and dialogs have events of their own.
  on('click', 'data-track', element => element.matches(`form,dialog,${fileInput}`) || emitFor(element))
  on('submit', 'data-track', (element, event) => element === event.target && emitFor(element))
  on('change', 'data-track', element => element.matches(fileInput) && emitFor(element, 'data-track', measureFiles((element as HTMLInputElement).files)))
  on('drop', 'data-track-drop', (element, event) => emitFor(element, 'data-track-drop', measureFiles(event.dataTransfer?.files)))
  on('paste', 'data-track-paste', element => emitFor(element, 'data-track-paste'))
}
