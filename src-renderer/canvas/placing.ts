import { snapped } from '../../src-shared/diagram/geometry.js'
import { freePlace, placedNodes } from '../../src-shared/diagram/layout.js'
import { addNode, newNode } from '../../src-shared/model/edits.js'
import type { Model, NodeKind, Position } from '../../src-shared/model/schema.js'
import { currentModel, edit } from '../state/document.js'
import { select, useView } from '../state/view.js'
import { viewport } from './viewport.js'

/** The type under which a palette item travels in a drag. */
export const NODE_KIND_TYPE = 'application/x-sojourn-node'

const MAGNET = 14

/** On the grid, and level with a node that is nearly so, which keeps the route between them straight. */
export function aligned(model: Model, position: Position, id?: string): Position {
  const neighbour = placedNodes(model).find(
    (node) => node.id !== id && Math.abs(node.position.y - position.y) <= MAGNET,
  )
  const { x, y } = snapped(position)
  return { x, y: neighbour?.position.y ?? y }
}

export function addNodeAt(kind: NodeKind, position: Position): string {
  const node = newNode(currentModel(), kind, aligned(currentModel(), position), useView.getState().classId)
  edit((model) => addNode(model, node))
  select(node.id)
  return node.id
}

export function addNodeInView(kind: NodeKind): void {
  const { minX, minY, maxX, maxY } = viewport.visibleBox()
  const columns = Math.max(1, Math.floor((maxX - minX) / 220))
  viewport.reveal(
    addNodeAt(
      kind,
      freePlace(currentModel(), kind, { x: minX + 110, y: minY + (maxY - minY) * 0.4 }, columns),
    ),
  )
}
