// Every command's name and shortcut. The native menu, the toolbar and the keyboard all read this list.

export interface CommandInfo {
  label: string
  /** As Electron writes accelerators. The first is the one shown. */
  keys?: string[]
}

const commands = {
  new: { label: 'New', keys: ['CmdOrCtrl+N'] },
  open: { label: 'Open…', keys: ['CmdOrCtrl+O'] },
  save: { label: 'Save', keys: ['CmdOrCtrl+S'] },
  saveAs: { label: 'Save As…', keys: ['CmdOrCtrl+Shift+S'] },
  exportPdf: { label: 'Export PDF…', keys: ['CmdOrCtrl+E'] },
  exportHtml: { label: 'Export HTML…' },
  exportCsv: { label: 'Export CSV…', keys: ['CmdOrCtrl+Shift+E'] },
  close: { label: 'Close' },
  undo: { label: 'Undo', keys: ['CmdOrCtrl+Z'] },
  redo: { label: 'Redo', keys: ['CmdOrCtrl+Shift+Z', 'CmdOrCtrl+Y'] },
  delete: { label: 'Delete', keys: ['Delete', 'Backspace'] },
  selectAll: { label: 'Select All', keys: ['CmdOrCtrl+A'] },
  zoomIn: { label: 'Zoom In', keys: ['CmdOrCtrl+=', 'CmdOrCtrl++'] },
  zoomOut: { label: 'Zoom Out', keys: ['CmdOrCtrl+-'] },
  fit: { label: 'Zoom to Fit', keys: ['CmdOrCtrl+0'] },
  toggleDrawer: { label: 'Show or Hide Results', keys: ['CmdOrCtrl+J'] },
}

export type FixedCommandId = keyof typeof commands
export type CommandId = FixedCommandId | `example:${string}`

export const COMMANDS: Record<FixedCommandId, CommandInfo> = commands

/** Groups of commands, which a menu sets apart with lines. */
export const MENUS = {
  file: [
    ['new', 'open'],
    ['save', 'saveAs'],
  ],
  export: [['exportPdf', 'exportHtml', 'exportCsv']],
  history: [['undo', 'redo']],
  selection: [['delete', 'selectAll']],
  view: [['zoomIn', 'zoomOut', 'fit'], ['toggleDrawer']],
} satisfies Record<string, FixedCommandId[][]>
