import { BrowserWindow, Menu, type MenuItemConstructorOptions as Item } from 'electron'
import { EXAMPLES } from '../src-shared/examples.js'
import { COMMANDS, MENUS, type CommandId, type FixedCommandId } from '../src-shared/menus.js'
import { chooseFileToOpen } from './dialogs.js'
import { recentNames, settings } from './settings.js'
import { ModelWindow } from './window.js'

const LINE: Item = { type: 'separator' }

/** On macOS the menu outlives the windows. What opens a model then makes one; the rest has nothing to act on. */
async function runWithoutWindow(id: CommandId): Promise<void> {
  const [kind, which] = id.split(':')
  if (id === 'new' || id === 'newWindow') new ModelWindow({ isBlank: true })
  else if (kind === 'example') new ModelWindow({ example: which })
  else if (kind === 'recent') new ModelWindow({ path: settings().recent?.[Number(which)] })
  else if (id === 'open') {
    const path = await chooseFileToOpen(undefined, 'model')
    if (path) new ModelWindow({ path })
  }
}

function run(id: CommandId): void {
  const owner = ModelWindow.of(BrowserWindow.getFocusedWindow()?.webContents) ?? [...ModelWindow.all].at(-1)
  if (owner) owner.run(id)
  else void runWithoutWindow(id)
}

const entry = (id: CommandId, label: string): Item => ({
  id,
  label: label.replaceAll('&', '&&'),
  click: () => run(id),
})

// The window handles the keys itself, as it does in a browser, and leaves them to a text field that has the focus.
// macOS registers them regardless, and sends those that the window left alone here: see `runFromNativeMenu`.
const item = (id: FixedCommandId): Item => ({
  ...entry(id, COMMANDS[id].label),
  accelerator: COMMANDS[id].keys?.[0],
  registerAccelerator: false,
})
const items = (...groups: FixedCommandId[][]) =>
  groups.flatMap((group, at) => [...(at ? [LINE] : []), ...group.map(item)])

export function installMenu(): void {
  const isMac = process.platform === 'darwin'
  const recent = recentNames().map((name, at) => entry(`recent:${at}`, name))
  const template: Item[] = [
    {
      label: '&File',
      submenu: [
        ...items(...MENUS.file),
        LINE,
        { label: 'Open Recent', submenu: recent, enabled: recent.length > 0 },
        { label: 'Examples', submenu: EXAMPLES.map(({ id, name }) => entry(`example:${id}`, name)) },
        LINE,
        ...items(...MENUS.export),
        LINE,
        { role: 'close' },
        ...(isMac ? [] : [{ role: 'quit' } as const]),
      ],
    },
    {
      label: '&Edit',
      submenu: [
        ...items(...MENUS.history),
        LINE,
        { role: 'cut' },
        { role: 'copy' },
        { role: 'paste' },
        LINE,
        ...items(...MENUS.selection, ...MENUS.add),
      ],
    },
    { label: '&View', submenu: [...items(...MENUS.view), LINE, { role: 'togglefullscreen' }] },
    { label: '&Simulation', submenu: items(...MENUS.simulation) },
    ...(isMac ? [{ role: 'windowMenu' } as const] : []),
    { label: '&Help', role: 'help', submenu: items(...MENUS.help) },
  ]
  Menu.setApplicationMenu(Menu.buildFromTemplate(isMac ? [{ role: 'appMenu' }, ...template] : template))
}
