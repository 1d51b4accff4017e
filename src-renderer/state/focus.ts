export function focusedTextField(): HTMLInputElement | HTMLTextAreaElement | undefined {
  const element = document.activeElement
  const isText =
    element instanceof HTMLTextAreaElement || (element instanceof HTMLInputElement && element.type === 'text')
  return isText ? element : undefined
}

/** A field commits when it loses the focus. A command must see what was being typed. */
export function finishTyping(): void {
  const field = focusedTextField() ?? document.querySelector<HTMLElement>('select[data-pending]')
  field?.blur()
}

/** A press on a tab or on the canvas can take a field away before the browser has moved the focus out of it. */
export function finishTypingOnPress(): void {
  window.addEventListener(
    'pointerdown',
    ({ target }) => target === document.activeElement || finishTyping(),
    {
      capture: true,
    },
  )
}

/** Gives whether the inspector is open to take the focus. */
export function focusName(): boolean {
  const field = document.querySelector<HTMLElement>('.inspector input')
  field?.focus()
  return document.activeElement === field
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
