/** Moves the focus among the `[data-row]` members of a list. With `choose`, the one reached is also clicked. */
export function moveAmongRows(event: KeyboardEvent, choose: boolean): void {
  const rows = [...(event.currentTarget as HTMLElement).querySelectorAll<HTMLElement>('[data-row]')]
  const place = rows.indexOf(event.target as HTMLElement)
  const places: Record<string, number> = { ArrowDown: place + 1, ArrowUp: place - 1, Home: 0, End: rows.length - 1 }
  const next = rows[places[event.key] ?? -1]
  if (!next) return
  event.preventDefault()
  next.focus()
  if (choose) next.click()
}
