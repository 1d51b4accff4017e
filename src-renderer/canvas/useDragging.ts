// Moving nodes: a drag is drawn as it goes, and becomes one edit when it ends.
import type { NodeChange } from '@xyflow/react'
import { useRef, useState } from 'react'
import { aligned } from '../../src-shared/diagram/alignment.js'
import { movedClear } from '../../src-shared/diagram/clearance.js'
import { snapped } from '../../src-shared/diagram/geometry.js'
import { placedNodes } from '../../src-shared/diagram/layout.js'
import { moveNodes } from '../../src-shared/model/edits/edits.js'
import { canInsert, isLoose } from '../../src-shared/model/edits/rewiring.js'
import { findNode } from '../../src-shared/model/lookup.js'
import type { Position } from '../../src-shared/model/schema.js'
import { dropped } from '../commands/placing.js'
import { currentModel, edit } from '../state/document.js'
import { viewport } from '../state/viewport.js'

export interface Drag {
  positions: ReadonlyMap<string, Position>
  /** Lines to the nodes that the dragged one is in line with. */
  guides: [Position, Position][]
  /** The route that it would join if it were dropped now. */
  route?: string
}

const NO_DRAG: Drag = { positions: new Map(), guides: [] }
/** Presses of an arrow key this close together are one move. */
const KEY_RUN = 700

export function useDragging() {
  const [drag, setDrag] = useState(NO_DRAG)
  const keys = useRef({ gesture: {}, time: 0 })

  const onMoves = (changes: NodeChange[]) => {
    const moves = changes.flatMap((change) =>
      change.type === 'position' && change.position ? [{ ...change, position: change.position }] : [],
    )
    if (!moves.length) return
    const [{ id, position, dragging }] = moves
    // Only a drag is drawn to its neighbours: an arrow key must be able to leave them.
    if (!dragging && !drag.positions.size) {
      keys.current = {
        gesture: Date.now() - keys.current.time < KEY_RUN ? keys.current.gesture : {},
        time: Date.now(),
      }
      return edit(
        (model) => moveNodes(model, new Map(moves.map((move) => [move.id, move.position]))),
        keys.current.gesture,
      )
    }
    const alone =
      moves.length === 1
        ? aligned(
            placedNodes(currentModel()).filter((node) => node.id !== id),
            position,
          )
        : undefined
    const positions = new Map(moves.map((move) => [move.id, alone?.position ?? snapped(move.position)]))
    const isLooseNode = alone && findNode(currentModel(), id) && isLoose(currentModel(), id)
    const under = isLooseNode && viewport.routeAt(position)
    const route = under && canInsert(currentModel(), id, under) ? under : undefined
    setDrag(
      dragging
        ? { positions, route, guides: alone?.guides.map((guide) => [alone.position, guide]) ?? [] }
        : NO_DRAG,
    )
    if (dragging) return
    const moved = moveNodes(currentModel(), positions)
    edit(() => (isLooseNode ? dropped(moved, id, position) : movedClear(moved, new Set(positions.keys()))))
  }
  return { drag, setDrag, onMoves, endDrag: () => setDrag(NO_DRAG) }
}
