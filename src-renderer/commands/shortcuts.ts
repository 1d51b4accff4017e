import { COMMANDS, type FixedCommandId } from '../../src-shared/menus.js'
import { focusedTextField } from '../controls/focus.js'
import { useView } from '../state/view.js'
import { run } from './commands.js'

const isMac = navigator.userAgent.includes('Mac')

export function shortcutLabel(id: FixedCommandId): string | undefined {
  const keys = COMMANDS[id].keys?.[0]
  return isMac ? keys?.replace('CmdOrCtrl+', '⌘').replace('Shift+', '⇧') : keys?.replace('CmdOrCtrl', 'Ctrl')
}

function acceleratorOf({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string {
  // Shift is how some keyboards reach + or 0, so it counts only with a letter.
  const isLetter = /^[a-z]$/i.test(key)
  const parts = [
    (ctrlKey || metaKey) && 'CmdOrCtrl',
    altKey && 'Alt',
    shiftKey && isLetter && 'Shift',
    isLetter ? key.toUpperCase() : key,
  ]
  return parts.filter(Boolean).join('+')
}

function isLeftAlone(id: FixedCommandId, { key }: KeyboardEvent): boolean {
  // The clipboard's keys arrive as events of their own.
  if (id === 'cut' || id === 'copy' || id === 'paste') return true
  if (!focusedTextField()) return false
  return (
    key === '?' ||
    id === 'delete' ||
    id === 'selectAll' ||
    ((id === 'undo' || id === 'redo') && useView.getState().isTyping)
  )
}

export function listenForShortcuts(): void {
  window.addEventListener('keydown', (event) => {
    const accelerator = acceleratorOf(event)
    const id = (Object.keys(COMMANDS) as FixedCommandId[]).find((each) =>
      COMMANDS[each].keys?.includes(accelerator),
    )
    if (!id || isLeftAlone(id, event) || document.querySelector('.dialog, [role=menu]')) return
    event.preventDefault()
    run(id)
  })
}
