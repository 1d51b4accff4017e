import { aligned } from '../../src-shared/diagram/alignment.js'
import { snapped } from '../../src-shared/diagram/geometry.js'
import { freePlace, placedNodes } from '../../src-shared/diagram/layout.js'
import { addNode, connect, newNode } from '../../src-shared/model/edits/edits.js'
import { withNotes } from '../../src-shared/model/edits/notes.js'
import { insertOnRoute } from '../../src-shared/model/edits/rewiring.js'
import { withThinkTime } from '../../src-shared/model/edits/workload.js'
import { noteKey } from '../../src-shared/model/lookup.js'
import type { NodeKind, Position } from '../../src-shared/model/schema.js'
import { currentModel, edit } from '../state/document.js'
import { select, useView } from '../state/view.js'
import { viewport } from '../state/viewport.js'

/** The type under which a palette item travels in a drag. */
export const NODE_KIND_TYPE = 'application/x-sojourn-node'

function placeInView(kind: NodeKind, height = 0.4): Position {
  const { minX, minY, maxX, maxY } = viewport.visibleBox()
  const columns = Math.max(1, Math.floor((maxX - minX) / 220))
  return freePlace(currentModel(), kind, { x: minX + 110, y: minY + (maxY - minY) * height }, columns)
}

/** To the right of the selected node, which is where a drawing usually goes on. */
function placeAfterSelection(kind: NodeKind): Position | undefined {
  const { selection } = useView.getState()
  const last = placedNodes(currentModel()).find(({ id }) => selection.size === 1 && selection.has(id))
  if (!last || last.kind === 'sink' || kind === 'source') return undefined
  return freePlace(currentModel(), kind, { x: last.position.x + 200, y: last.position.y }, 1)
}

/** Without a place it goes to a free one. On a route it becomes part of it; with `from` it follows that node. */
export function addNodeAt(kind: NodeKind, at?: Position, from?: string): void {
  const { position } = aligned(
    placedNodes(currentModel()),
    at ?? placeAfterSelection(kind) ?? placeInView(kind),
  )
  const node = newNode(currentModel(), kind, position, useView.getState().classId)
  const route = at && !from ? viewport.routeAt(at) : undefined
  const added = addNode(currentModel(), node)
  if (from) edit(() => connect(added, from, node.id))
  else if (route) edit(() => insertOnRoute(added, node.id, route))
  else edit(() => (kind === 'delay' ? withThinkTime(added, useView.getState().classId) : added))
  select(node.id)
  if (!at) viewport.reveal(node.id)
}

/** Writing its first text is part of the same step. */
export const NEW_NOTE = {}

export function addNoteAt(at?: Position): void {
  const notes = currentModel().annotations ?? []
  edit(
    (model) =>
      withNotes(model, [...notes, { text: 'Note', position: snapped(at ?? placeInView('queue', 0.15)) }]),
    NEW_NOTE,
  )
  select(noteKey(notes.length))
  useView.setState({ renaming: noteKey(notes.length) })
}
