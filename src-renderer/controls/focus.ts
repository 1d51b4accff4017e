export function focusedTextField(): HTMLInputElement | HTMLTextAreaElement | undefined {
  const element = document.activeElement
  const isText =
    element instanceof HTMLTextAreaElement || (element instanceof HTMLInputElement && element.type === 'text')
  return isText ? element : undefined
}

/** A field commits when it loses the focus. A command must see what was being typed. */
export function finishTyping(): void {
  focusedTextField()?.blur()
}
