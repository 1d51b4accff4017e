// What each command does. Their names and keys are in src-shared/menus.ts.
import { inLine, spread, straightened } from '../../src-shared/diagram/arranging.js'
import { tidied } from '../../src-shared/diagram/layout.js'
import type { CommandId, FixedCommandId } from '../../src-shared/menus.js'
import { connect } from '../../src-shared/model/edits/edits.js'
import { findNode } from '../../src-shared/model/lookup.js'
import type { Position } from '../../src-shared/model/schema.js'
import { host } from '../host/index.js'
import { currentModel, edit, redo, undo } from '../state/document.js'
import { finishTyping, focusNextPanel } from '../state/focus.js'
import { preview, useMessages } from '../state/messages.js'
import { usePreferences } from '../state/preferences.js'
import { startSimulation } from '../state/simulation.js'
import { keysOf, select, useView } from '../state/view.js'
import { viewport } from '../state/viewport.js'
import { toggleWatching } from '../state/watch.js'
import { copy, deleteSelection, duplicate, paste } from './clipboard.js'
import { exportDiagram, exportJmt, exportReport } from './exports.js'
import { closeWindow, newModel, openExample, openFile, openRecent, save } from './files.js'
import { putSelectionInRegion, runSelectionInParallel } from './grouping.js'
import { addNodeAt, addNoteAt } from './placing.js'

function connectSelection(): void {
  const ids = [...useView.getState().selection].filter((id) => findNode(currentModel(), id))
  edit((model) => ids.slice(1).reduce((joined, to, at) => connect(joined, ids[at], to), model))
}

/** `at` is the place on the canvas where a context menu was opened. */
const PERFORM: Record<FixedCommandId, (at?: Position) => unknown> = {
  new: newModel,
  newWindow: () => host.newWindow(),
  open: openFile,
  importTraces: () => preview({ files: [] }),
  save: () => save(),
  saveAs: () => save(true),
  exportPdf: () => exportReport('pdf'),
  exportHtml: () => exportReport('html'),
  exportCsv: () => exportReport('csv'),
  exportSvg: () => exportDiagram('svg'),
  exportPng: () => exportDiagram('png'),
  exportJmva: () => exportJmt('jmva'),
  exportJsimg: () => exportJmt('jsimg'),
  close: closeWindow,
  undo,
  redo,
  cut: () => copy(true),
  copy: () => copy(),
  paste,
  duplicate: () => duplicate(),
  duplicateWithRoutes: () => duplicate(true),
  alignRow: () => edit((model) => inLine(model, useView.getState().selection, 'x')),
  alignColumn: () => edit((model) => inLine(model, useView.getState().selection, 'y')),
  spread: () => edit((model) => spread(model, useView.getState().selection)),
  straighten: () => edit((model) => straightened(model, useView.getState().selection)),
  rename: () =>
    useView.setState(({ selection }) => ({ renaming: [...selection].find((key) => !key.includes('->')) })),
  delete: deleteSelection,
  selectAll: () => select(...keysOf(currentModel())),
  connect: connectSelection,
  putInRegion: putSelectionInRegion,
  runInParallel: runSelectionInParallel,
  addSource: (at) => addNodeAt('source', at),
  addQueue: (at) => addNodeAt('queue', at),
  addDelay: (at) => addNodeAt('delay', at),
  addRouter: (at) => addNodeAt('router', at),
  addFork: (at) => addNodeAt('fork', at),
  addJoin: (at) => addNodeAt('join', at),
  addSink: (at) => addNodeAt('sink', at),
  addNote: addNoteAt,
  tidy() {
    edit((model) => tidied(model, viewport.frame()))
    viewport.fitSoon()
  },
  zoomIn: () => viewport.zoomBy(1.25),
  zoomOut: () => viewport.zoomBy(0.8),
  fit: () => viewport.fit(),
  toggleMinimap: () => usePreferences.setState(({ showsMinimap }) => ({ showsMinimap: !showsMinimap })),
  toggleDrawer: () =>
    useView.setState(({ isDrawerOpen }) => ({ isDrawerOpen: !isDrawerOpen, isDrawerFull: false })),
  toggleFullDrawer: () =>
    useView.setState(({ isDrawerFull }) => ({ isDrawerOpen: true, isDrawerFull: !isDrawerFull })),
  toggleInspector: () => useView.setState(({ isInspectorOpen }) => ({ isInspectorOpen: !isInspectorOpen })),
  nextPanel: focusNextPanel,
  systemTheme: () => usePreferences.setState({ theme: 'system' }),
  lightTheme: () => usePreferences.setState({ theme: 'light' }),
  darkTheme: () => usePreferences.setState({ theme: 'dark' }),
  simulate: startSimulation,
  toggleSimulating: () => usePreferences.setState(({ simulates }) => ({ simulates: !simulates })),
  watch: toggleWatching,
  commands: () => useMessages.setState({ sheet: 'commands' }),
  shortcuts: () => useMessages.setState({ sheet: 'shortcuts' }),
}

export function run(id: CommandId, at?: Position): void {
  if (id !== 'nextPanel') finishTyping()
  const [kind, which] = id.split(':')
  if (kind === 'example') void openExample(which)
  else if (kind === 'recent') void openRecent(Number(which))
  else void PERFORM[id as FixedCommandId](at)
}
