// What each command does. Their names and shortcuts are in src-shared/menus.ts.
import type { CommandId, FixedCommandId } from '../../src-shared/menus.js'
import { remove } from '../../src-shared/model/edits.js'
import { viewport } from '../canvas/viewport.js'
import { finishTyping, focusedTextField } from '../controls/focus.js'
import { currentModel, edit, redo, undo } from '../state/document.js'
import { keysOf, select, useView } from '../state/view.js'
import { closeWindow, exportReport, newModel, openExample, openFile, save } from './files.js'

const PERFORM: Record<FixedCommandId, () => unknown> = {
  new: newModel,
  open: openFile,
  save: () => save(),
  saveAs: () => save(true),
  exportPdf: () => exportReport('pdf'),
  exportHtml: () => exportReport('html'),
  exportCsv: () => exportReport('csv'),
  close: closeWindow,
  undo,
  redo,
  delete() {
    const { selection } = useView.getState()
    if (selection.size) edit((model) => remove(model, selection))
  },
  selectAll: () => select(...keysOf(currentModel())),
  zoomIn: () => viewport.zoomBy(1.25),
  zoomOut: () => viewport.zoomBy(0.8),
  fit: () => viewport.fit(),
  toggleDrawer: () => useView.setState(({ isDrawerOpen }) => ({ isDrawerOpen: !isDrawerOpen })),
}

export function run(id: CommandId): void {
  // From the native menu, these two mean the text while a field has the focus.
  const field = focusedTextField()
  if (field && id === 'selectAll') return field.select()
  if (field && id === 'delete') return

  finishTyping()
  if (id.startsWith('example:')) void openExample(id.slice('example:'.length))
  else void PERFORM[id as FixedCommandId]()
}
