// Every command's name and shortcut. The native menu, the toolbar, the context menu, the palette and the keyboard all read this list.

export interface CommandInfo {
  label: string
  /** As Electron writes accelerators. The first is the one shown. */
  keys?: string[]
}

const commands = {
  new: { label: 'New', keys: ['CmdOrCtrl+N'] },
  newWindow: { label: 'New Window', keys: ['CmdOrCtrl+Shift+N'] },
  open: { label: 'Open…', keys: ['CmdOrCtrl+O'] },
  importTraces: { label: 'Import Traces…' },
  save: { label: 'Save', keys: ['CmdOrCtrl+S'] },
  saveAs: { label: 'Save As…', keys: ['CmdOrCtrl+Shift+S'] },
  exportPdf: { label: 'Export PDF…', keys: ['CmdOrCtrl+E'] },
  exportHtml: { label: 'Export HTML…' },
  exportCsv: { label: 'Export CSV…', keys: ['CmdOrCtrl+Shift+E'] },
  exportSvg: { label: 'Export Diagram as SVG…' },
  exportPng: { label: 'Export Diagram as PNG…' },
  exportJmva: { label: 'Export for JMVA…' },
  exportJsimg: { label: 'Export for JSIMgraph…' },
  close: { label: 'Close' },
  undo: { label: 'Undo', keys: ['CmdOrCtrl+Z'] },
  redo: { label: 'Redo', keys: ['CmdOrCtrl+Shift+Z', 'CmdOrCtrl+Y'] },
  cut: { label: 'Cut', keys: ['CmdOrCtrl+X'] },
  copy: { label: 'Copy', keys: ['CmdOrCtrl+C'] },
  paste: { label: 'Paste', keys: ['CmdOrCtrl+V'] },
  duplicate: { label: 'Duplicate', keys: ['CmdOrCtrl+D'] },
  duplicateWithRoutes: { label: 'Duplicate with Routes', keys: ['CmdOrCtrl+Shift+D'] },
  alignRow: { label: 'Align in a Row' },
  alignColumn: { label: 'Align in a Column' },
  spread: { label: 'Spread Evenly' },
  straighten: { label: 'Straighten Route' },
  rename: { label: 'Rename', keys: ['F2'] },
  delete: { label: 'Delete', keys: ['Delete', 'Backspace'] },
  selectAll: { label: 'Select All', keys: ['CmdOrCtrl+A'] },
  connect: { label: 'Connect in Order of Selection', keys: ['CmdOrCtrl+L'] },
  putInRegion: { label: 'Put in a Region', keys: ['CmdOrCtrl+G'] },
  runInParallel: { label: 'Run in Parallel', keys: ['CmdOrCtrl+Shift+G'] },
  addSource: { label: 'Add a Source' },
  addQueue: { label: 'Add a Queue' },
  addDelay: { label: 'Add a Delay' },
  addRouter: { label: 'Add a Router' },
  addFork: { label: 'Add a Fork' },
  addJoin: { label: 'Add a Join' },
  addSink: { label: 'Add a Sink' },
  addNote: { label: 'Add a Note' },
  tidy: { label: 'Tidy Layout', keys: ['CmdOrCtrl+Shift+L'] },
  zoomIn: { label: 'Zoom In', keys: ['CmdOrCtrl+=', 'CmdOrCtrl++'] },
  zoomOut: { label: 'Zoom Out', keys: ['CmdOrCtrl+-'] },
  fit: { label: 'Zoom to Fit', keys: ['CmdOrCtrl+0'] },
  toggleMinimap: { label: 'Show or Hide Minimap' },
  toggleDrawer: { label: 'Show or Hide Results', keys: ['CmdOrCtrl+J'] },
  toggleFullDrawer: { label: 'Fill the Window with Results', keys: ['CmdOrCtrl+Shift+J'] },
  toggleInspector: { label: 'Show or Hide Inspector' },
  nextPanel: { label: 'Go to the Next Panel', keys: ['F6'] },
  systemTheme: { label: 'System Theme' },
  lightTheme: { label: 'Light Theme' },
  darkTheme: { label: 'Dark Theme' },
  simulate: { label: 'Simulate', keys: ['CmdOrCtrl+Enter'] },
  toggleSimulating: { label: 'Turn Automatic Simulation On or Off' },
  watch: { label: 'Start or Stop Watching' },
  commands: { label: 'Find a Command…', keys: ['CmdOrCtrl+K'] },
  shortcuts: { label: 'Keyboard Shortcuts', keys: ['F1', '?'] },
}

export type FixedCommandId = keyof typeof commands
export type CommandId = FixedCommandId | `example:${string}` | `recent:${number}`

export const COMMANDS: Record<FixedCommandId, CommandInfo> = commands

/** Groups of commands, which a menu sets apart with lines. */
export const MENUS = {
  file: [
    ['new', 'newWindow', 'open', 'importTraces'],
    ['save', 'saveAs'],
  ],
  export: [
    ['exportPdf', 'exportHtml', 'exportCsv'],
    ['exportSvg', 'exportPng'],
    ['exportJmva', 'exportJsimg'],
  ],
  history: [['undo', 'redo']],
  selection: [
    ['duplicate', 'duplicateWithRoutes', 'rename', 'connect', 'delete'],
    ['alignRow', 'alignColumn', 'spread', 'straighten'],
    ['putInRegion', 'runInParallel'],
    ['selectAll'],
  ],
  add: [['addSource', 'addQueue', 'addDelay', 'addRouter', 'addFork', 'addJoin', 'addSink', 'addNote']],
  view: [
    ['zoomIn', 'zoomOut', 'fit', 'tidy'],
    ['toggleMinimap', 'toggleDrawer', 'toggleFullDrawer', 'toggleInspector'],
    ['systemTheme', 'lightTheme', 'darkTheme'],
  ],
  simulation: [['simulate', 'toggleSimulating', 'watch']],
  help: [['commands', 'shortcuts']],
} satisfies Record<string, FixedCommandId[][]>
