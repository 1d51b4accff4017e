// Commands from the keyboard and from the native menu. Both give way to text that is being edited, and to dialogs.
import { COMMANDS, type CommandId, type FixedCommandId } from '../../src-shared/menus.js'
import { focusedTextField } from '../state/focus.js'
import { useView } from '../state/view.js'
import { run } from './commands.js'
import { acceleratorOf } from './keys.js'

const isMac = navigator.userAgent.includes('Mac')

export function shortcutLabel(id: FixedCommandId): string | undefined {
  const keys = COMMANDS[id].keys?.[0]
  return isMac ? keys?.replace('CmdOrCtrl+', '⌘').replace('Shift+', '⇧') : keys?.replace('CmdOrCtrl', 'Ctrl')
}

const isModelCovered = () => !!document.querySelector('.dialog, [role=menu]')

/** Backspace or Delete pressed in one of these is not meant for the drawing. */
const CONTROLS = 'select, [role=dialog], [aria-haspopup], .inspector, .pages'

/** Undo in a field that holds nothing new still means the model. */
function isAboutText(id: CommandId): boolean {
  const field = focusedTextField()
  if (!field) return false
  if (id === 'undo' || id === 'redo')
    return useView.getState().isTyping || field.ariaInvalid === 'true' || isModelCovered()
  return id === 'delete' || id === 'selectAll'
}

function isLeftAlone(id: FixedCommandId, { key }: KeyboardEvent): boolean {
  // The clipboard's keys arrive as events of their own.
  if (id === 'cut' || id === 'copy' || id === 'paste') return true
  return isAboutText(id) || isModelCovered() || (key === '?' && !!focusedTextField())
}

export function listenForShortcuts(): void {
  window.addEventListener('keydown', (event) => {
    const accelerator = acceleratorOf(event, isMac)
    const id = (Object.keys(COMMANDS) as FixedCommandId[]).find((each) =>
      COMMANDS[each].keys?.includes(accelerator),
    )
    if (!id || isLeftAlone(id, event)) return
    event.preventDefault()
    if (id !== 'delete' || !document.activeElement?.closest(CONTROLS)) run(id)
  })
}

/** On macOS, every shortcut that the page leaves alone comes back this way, and only the menu can undo text. */
export function runFromNativeMenu(id: CommandId): void {
  if (isAboutText(id)) {
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- Nothing else reaches a field's own history.
    document.execCommand(id)
  } else if (id === 'close' || id === 'newWindow' || !isModelCovered()) run(id)
}
