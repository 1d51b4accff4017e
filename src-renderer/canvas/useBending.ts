// Dragging a route's line draws it through the pointer.
import { useReactFlow } from '@xyflow/react'
import { useRef, type PointerEvent } from 'react'
import { snapped } from '../../src-shared/diagram/geometry.js'
import { updateRoute } from '../../src-shared/model/edits/edits.js'
import { findNode, findRoute } from '../../src-shared/model/lookup.js'
import { edit } from '../state/document.js'
import { select } from '../state/view.js'

/** In pixels: a press that moves less is a click. */
const SLACK = 6

export function useBending(key: string) {
  const flow = useReactFlow()
  /** It is also the gesture, which makes the drag one step to undo. */
  const press = useRef<{ x: number; y: number; isDrag?: boolean }>(undefined)
  const release = () => {
    press.current = undefined
  }
  const onPointerDown = ({ currentTarget, pointerId, button, clientX: x, clientY: y }: PointerEvent) => {
    if (button !== 0) return
    currentTarget.setPointerCapture(pointerId)
    press.current = { x, y }
  }
  const onPointerMove = ({ clientX: x, clientY: y }: PointerEvent) => {
    const { current } = press
    if (!current || (!current.isDrag && Math.hypot(x - current.x, y - current.y) < SLACK)) return
    if (!current.isDrag) select(key)
    current.isDrag = true
    const at = flow.screenToFlowPosition({ x, y })
    edit((model) => {
      const route = findRoute(model, key)
      const start = findNode(model, route?.from)?.position
      const bend = start && snapped({ x: at.x - start.x, y: at.y - start.y })
      return bend?.x === route?.bend?.x && bend?.y === route?.bend?.y
        ? model
        : updateRoute(model, key, { bend })
    }, current)
  }
  return { onPointerDown, onPointerMove, onPointerUp: release, onPointerCancel: release }
}
