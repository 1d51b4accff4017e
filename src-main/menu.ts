import { Menu, type MenuItemConstructorOptions as Item } from 'electron'
import { EXAMPLES } from '../src-shared/examples.js'
import { COMMANDS, MENUS, type CommandId, type FixedCommandId } from '../src-shared/menus.js'

const LINE: Item = { type: 'separator' }

export function installMenu(run: (id: CommandId) => void): void {
  const isMac = process.platform === 'darwin'
  const item = (id: FixedCommandId): Item => ({
    id,
    label: COMMANDS[id].label,
    accelerator: COMMANDS[id].keys?.[0],
    // The window handles the keys itself, as it does in a browser, and leaves them to a text field that has the focus.
    registerAccelerator: false,
    click: () => run(id),
  })
  const items = (groups: FixedCommandId[][]) =>
    groups.flatMap((group, at) => [...(at ? [LINE] : []), ...group.map(item)])
  const examples = EXAMPLES.map(({ id, name }): Item => ({
    id: `example:${id}`,
    label: name,
    click: () => run(`example:${id}`),
  }))

  const template: Item[] = [
    {
      label: '&File',
      submenu: [
        ...items(MENUS.file),
        LINE,
        { label: 'Examples', submenu: examples },
        LINE,
        ...items(MENUS.export),
        LINE,
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    {
      label: '&Edit',
      submenu: [
        ...items(MENUS.history),
        LINE,
        { role: 'cut' },
        { role: 'copy' },
        { role: 'paste' },
        LINE,
        ...items(MENUS.selection),
      ],
    },
    { label: '&View', submenu: [...items(MENUS.view), LINE, { role: 'togglefullscreen' }] },
  ]
  Menu.setApplicationMenu(
    Menu.buildFromTemplate(isMac ? [{ role: 'appMenu' }, ...template, { role: 'windowMenu' }] : template),
  )
}
