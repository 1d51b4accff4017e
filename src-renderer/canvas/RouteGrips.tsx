import { useReactFlow } from '@xyflow/react'
import { useState, type PointerEvent } from 'react'
import type { Path } from '../../src-shared/diagram/paths.js'
import { reconnect } from '../../src-shared/model/edits/rewiring.js'
import type { Position } from '../../src-shared/model/schema.js'
import { currentModel } from '../state/document.js'
import { editAndSelect } from '../state/view.js'

/** Far enough from the ports to leave the dot that starts a new route free. */
const INSET = { from: 22, to: -14 }

/** The ends of a selected route, which can be dragged to other nodes. */
export function RouteGrips({ id, path: { points } }: { id: string; path: Path }) {
  const flow = useReactFlow()
  const [held, setHeld] = useState<{ end: 'from' | 'to'; at: Position }>()
  const ports = { from: points[0], to: points[points.length - 1] }
  const grip = (end: 'from' | 'to') => {
    const follow = ({ currentTarget, pointerId, clientX: x, clientY: y }: PointerEvent) => {
      if (currentTarget.hasPointerCapture(pointerId))
        setHeld({ end, at: flow.screenToFlowPosition({ x, y }) })
    }
    const drop = ({ clientX, clientY }: PointerEvent) => {
      const node = document
        .elementsFromPoint(clientX, clientY)
        .find((element) => element.matches('.react-flow__node'))
      setHeld(undefined)
      editAndSelect(reconnect(currentModel(), id, end, node?.getAttribute('data-id') ?? ''))
    }
    const { x, y } = held?.end === end ? held.at : { x: ports[end].x + INSET[end], y: ports[end].y }
    return (
      <div
        className={`grip ${end} nodrag nopan`}
        title="Drag to another node"
        style={{ left: x, top: y }}
        onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
        onPointerMove={follow}
        onPointerUp={drop}
      />
    )
  }
  const anchor = held && ports[held.end === 'from' ? 'to' : 'from']
  return (
    <>
      {anchor && (
        <svg className="guides">
          <path d={`M${anchor.x} ${anchor.y}L${held.at.x} ${held.at.y}`} />
        </svg>
      )}
      {grip('from')}
      {grip('to')}
    </>
  )
}
