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

const PANELS = ['.toolbar', '.palette', '.canvas', '.inspector', '.drawer']

/** Tab alone would pass through every node and route on the way. */
export function focusNextPanel(): void {
  const at = PANELS.findIndex((panel) => document.activeElement?.closest(panel))
  const panel = document.querySelector(PANELS[(at + 1) % PANELS.length])
  const stops = [
    '.react-flow__node.selected',
    '.react-flow__node',
    '[role=tab][aria-selected=true]',
    'input',
    'button:enabled',
  ]
  stops
    .map((stop) => panel?.querySelector<HTMLElement>(stop))
    .find(Boolean)
    ?.focus()
}
