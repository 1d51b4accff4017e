import { aligned } from '../../src-shared/diagram/alignment.js'
import { withRoomFor } from '../../src-shared/diagram/arranging.js'
import { movedClear } from '../../src-shared/diagram/clearance.js'
import { snapped, type Placed } from '../../src-shared/diagram/geometry.js'
import { freePlace, placedNodes } from '../../src-shared/diagram/layout.js'
import { addNode, connect, newNode, patched } from '../../src-shared/model/edits/edits.js'
import { withNotes } from '../../src-shared/model/edits/notes.js'
import { canInsert, insertOnRoute, isLoose } from '../../src-shared/model/edits/rewiring.js'
import { FIRST_QUEUE } from '../../src-shared/model/edits/starters.js'
import { withThinkTime } from '../../src-shared/model/edits/workload.js'
import { canBeEntered, canBeLeft, canBePassed } from '../../src-shared/model/kinds.js'
import { findNode, noteKey, routeKey } from '../../src-shared/model/lookup.js'
import type { Model, NodeKind, Position, Route } from '../../src-shared/model/schema.js'
import { currentModel, edit } from '../state/document.js'
import { notify } from '../state/messages.js'
import { select, useView } from '../state/view.js'
import { viewport } from '../state/viewport.js'

/** The type under which a palette item travels in a drag. */
export const NODE_KIND_TYPE = 'application/x-sojourn-node'
/** A drag shows only its types until it is dropped. This one says that the item can go in a route. */
export const INSERTABLE_TYPE = 'application/x-sojourn-insertable'

function placeInView(kind: NodeKind, height = 0.4): Position {
  const { minX, minY, maxX, maxY } = viewport.visibleBox()
  const columns = Math.max(1, Math.floor((maxX - minX) / 220))
  return freePlace(currentModel(), kind, { x: minX + 110, y: minY + (maxY - minY) * height }, columns)
}

const inserted = (model: Model, id: string, route: string) =>
  movedClear(withRoomFor(insertOnRoute(model, id, route), id), new Set([id]))

/**
 * For a node without routes that was let go at `at`. It becomes part of the route there if it can. If not, it moves
 * clear of nodes and routes, so that it neither hides one nor looks connected.
 */
export function dropped(model: Model, id: string, at: Position): Model {
  const [kind, route] = [findNode(model, id)?.kind, viewport.routeAt(at)]
  if (route && canInsert(model, id, route)) return inserted(model, id, route)
  if (route && kind && !canBePassed(kind)) {
    const cure = canBeLeft(kind) ? 'Drag from its dot to a node' : 'Drag to it from a node’s dot'
    notify(`A ${kind} cannot go in the middle of a route, so it is not connected. ${cure}.`)
  }
  return movedClear(model, new Set([id]), viewport.paths())
}

const unconnected = (model: Model, kind: NodeKind) =>
  kind === 'delay' ? withThinkTime(model, useView.getState().classId) : model

/** Whether a node works when it is put, by itself, between two others. */
const GOES_IN_CHAIN: Record<NodeKind, boolean> = {
  source: false,
  queue: true,
  delay: true,
  router: true,
  fork: false,
  join: false,
  sink: false,
}

interface ChainEnd {
  last: Placed
  onward?: Route
}

/** The selected node, if the drawing can go on from it in only one way, with the route that it has so far. */
function chainEnd(kind: NodeKind): ChainEnd | undefined {
  const [model, { selection }] = [currentModel(), useView.getState()]
  const last = placedNodes(model).find(({ id }) => selection.size === 1 && selection.has(id))
  if (!last || !canBeLeft(last.kind) || !canBeEntered(kind)) return undefined
  const routes = model.routes.filter(({ from }) => from === last.id)
  return routes.length > (GOES_IN_CHAIN[kind] ? 1 : 0) ? undefined : { last, onward: routes.at(0) }
}

/** Adds a node that the selected one leads to, in the route that it has so far if there is one. */
function addAfter(kind: NodeKind, { last, onward }: ChainEnd): void {
  const model = currentModel()
  const position = onward
    ? last.position
    : freePlace(model, kind, { ...last.position, x: last.position.x + 200 }, 1)
  const node = newNode(model, kind, position, useView.getState().classId)
  const added = addNode(model, node)
  if (onward) edit(() => inserted(added, node.id, routeKey(onward)))
  else if (model.classes.some(({ visits }) => visits)) edit(() => unconnected(added, kind))
  else edit(() => connect(added, last.id, node.id))
  select(node.id)
  if (onward) viewport.fitSoon(true)
  else viewport.reveal(node.id)
}

/** On a route it becomes part of it, and with `from` it follows that node. Without a place it follows the selected node, or goes to a free one. */
export function addNodeAt(kind: NodeKind, at?: Position, from?: string): void {
  const end = !at && chainEnd(kind)
  if (end) return addAfter(kind, end)
  const model = currentModel()
  const { position } = aligned(placedNodes(model), at ?? placeInView(kind))
  const node = newNode(model, kind, position, useView.getState().classId)
  const added = addNode(model, node)
  const placed =
    at && !from ? dropped(added, node.id, at) : movedClear(added, new Set([node.id]), viewport.paths())
  if (from) edit(() => connect(placed, from, node.id))
  else edit(() => (isLoose(placed, node.id) ? unconnected(placed, kind) : placed))
  select(node.id)
  if (!at) viewport.reveal(node.id)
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
