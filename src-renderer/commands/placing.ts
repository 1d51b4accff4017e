import { aligned } from '../../src-shared/diagram/alignment.js'
import { withRoomFor } from '../../src-shared/diagram/arranging.js'
import { snapped, type Placed } from '../../src-shared/diagram/geometry.js'
import { freePlace, placedNodes } from '../../src-shared/diagram/layout.js'
import { addNode, connect, newNode, patched } from '../../src-shared/model/edits/edits.js'
import { withNotes } from '../../src-shared/model/edits/notes.js'
import { insertOnRoute } from '../../src-shared/model/edits/rewiring.js'
import { FIRST_QUEUE } from '../../src-shared/model/edits/starters.js'
import { withThinkTime } from '../../src-shared/model/edits/workload.js'
import { noteKey, routeKey } from '../../src-shared/model/lookup.js'
import type { Model, NodeKind, Position, Route } from '../../src-shared/model/schema.js'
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

/** The selected node, if the drawing can go on from it in only one way, with the route that it has so far. */
function chainEnd(kind: NodeKind): { last: Placed; onward?: Route } | undefined {
  const [model, { selection }] = [currentModel(), useView.getState()]
  const last = placedNodes(model).find(({ id }) => selection.size === 1 && selection.has(id))
  if (!last || last.kind === 'sink' || kind === 'source') return undefined
  const routes = model.routes.filter(({ from }) => from === last.id)
  return routes.length > (['queue', 'delay', 'router'].includes(kind) ? 1 : 0)
    ? undefined
    : { last, onward: routes.at(0) }
}

/** On a route it becomes part of it, and with `from` it follows that node. Without a place it follows the selected node, or goes to a free one. */
export function addNodeAt(kind: NodeKind, at?: Position, from?: string): void {
  const [model, { classId }] = [currentModel(), useView.getState()]
  const { last, onward } = (at ? undefined : chainEnd(kind)) ?? {}
  const after =
    last &&
    (onward ? last.position : freePlace(model, kind, { ...last.position, x: last.position.x + 200 }, 1))
  const node = newNode(
    model,
    kind,
    after ?? aligned(placedNodes(model), at ?? placeInView(kind)).position,
    classId,
  )
  const route = onward ? routeKey(onward) : at && !from ? viewport.routeAt(at) : undefined
  const previous = from ?? (model.classes.some(({ visits }) => visits) ? undefined : last?.id)
  const added = addNode(model, node)
  if (route) edit(() => withRoomFor(insertOnRoute(added, node.id, route), node.id))
  else if (previous) edit(() => connect(added, previous, node.id))
  else edit(() => (kind === 'delay' ? withThinkTime(added, classId) : added))
  select(node.id)
  if (onward) viewport.fitSoon(true)
  else if (!at) viewport.reveal(node.id)
}

export function startWith(starter: Model): void {
  edit(({ name, notes }) => patched(starter, { name, notes }))
  select(FIRST_QUEUE)
  viewport.fitSoon()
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
