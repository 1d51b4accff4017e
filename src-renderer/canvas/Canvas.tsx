import '@xyflow/react/dist/base.css'
import '../../src-shared/diagram/diagram.css'
import './canvas.css'
import {
  Background,
  ConnectionLineType,
  Panel,
  ReactFlow,
  SelectionMode,
  useReactFlow,
  type EdgeChange,
  type NodeChange,
} from '@xyflow/react'
import { Maximize, ZoomIn, ZoomOut } from 'lucide-react'
import { useEffect, useRef, useState, type DragEvent, type PointerEvent } from 'react'
import { snapped } from '../../src-shared/diagram/geometry.js'
import { canConnect, connect, KIND_NAMES, moveNodes } from '../../src-shared/model/edits.js'
import type { NodeKind } from '../../src-shared/model/schema.js'
import { CommandButton } from '../controls/Buttons.js'
import { finishTyping } from '../controls/focus.js'
import { useWatch } from '../simulation/watch.js'
import WatchLayer from '../simulation/WatchLayer.js'
import { currentModel, edit, useDocument } from '../state/document.js'
import { select, useView } from '../state/view.js'
import { ClassSwitcher } from './ClassSwitcher.js'
import { NodeView, type FlowNode } from './NodeView.js'
import { addNodeAt, aligned, NODE_KIND_TYPE } from './placing.js'
import { RouteView, type FlowEdge } from './RouteView.js'
import { useElements, type Dragged } from './useElements.js'
import { viewport, ZOOM } from './viewport.js'

const NODE_TYPES = { node: NodeView }
const EDGE_TYPES = { route: RouteView }
const CENTRED: [number, number] = [0.5, 0.5]
const MIDDLE_AND_RIGHT_BUTTONS = [1, 2]
const ADD_TO_SELECTION = ['Shift', 'Meta', 'Control']
const NOTHING_DRAGGED: Dragged = new Map()

function applySelection(changes: Iterable<NodeChange<FlowNode> | EdgeChange<FlowEdge>>): void {
  const toggles = [...changes].filter((change) => change.type === 'select')
  if (!toggles.length) return
  const selection = new Set(useView.getState().selection)
  for (const { id, selected } of toggles) selection[selected ? 'add' : 'delete'](id)
  select(...selection)
}

function EmptyCanvas() {
  return (
    <ol className="first-steps">
      <li>Drag a source, a queue and a sink from the palette.</li>
      <li>Join them: drag from the dot on a node’s right to the next node.</li>
      <li>Select a node to set its rate or service time.</li>
    </ol>
  )
}

export function Canvas() {
  const flow = useReactFlow<FlowNode, FlowEdge>()
  const element = useRef<HTMLElement>(null)
  const [dragged, setDragged] = useState(NOTHING_DRAGGED)
  const [isConnecting, setConnecting] = useState(false)
  const [isReady, setReady] = useState(false)
  const { nodes, edges, extent, paths } = useElements(dragged)
  const isWatching = useWatch((state) => state.isOn)
  const opening = useDocument((state) => state.opening)

  useEffect(() => {
    if (element.current) viewport.attach({ flow, element: element.current, extent })
  }, [flow, extent])
  useEffect(() => {
    if (isReady) viewport.fit()
  }, [opening, isReady])

  const onNodesChange = (changes: Iterable<NodeChange<FlowNode>>) => {
    applySelection(changes)
    const moves = [...changes].filter((change) => change.type === 'position')
    if (!moves.length) return
    // Only a drag is drawn to its neighbours: an arrow key must be able to leave them.
    const isDrag = moves[0].dragging || dragged.size > 0
    const positions = new Map(
      moves.flatMap(({ id, position }) => {
        if (!position) return []
        return [
          [
            id,
            !isDrag
              ? position
              : moves.length === 1
                ? aligned(currentModel(), position, id)
                : snapped(position),
          ] as const,
        ]
      }),
    )
    setDragged(moves[0].dragging ? positions : NOTHING_DRAGGED)
    if (!moves[0].dragging) edit((model) => moveNodes(model, positions))
  }
  const onDrop = (event: DragEvent) => {
    const kind = event.dataTransfer.getData(NODE_KIND_TYPE)
    if (!Object.hasOwn(KIND_NAMES, kind)) return
    event.preventDefault()
    addNodeAt(kind as NodeKind, flow.screenToFlowPosition({ x: event.clientX, y: event.clientY }))
  }
  const onPointerDown = ({ target }: PointerEvent) => {
    if (target !== document.activeElement) finishTyping()
  }

  return (
    <main
      ref={element}
      className={isConnecting ? 'canvas connecting' : 'canvas'}
      aria-label="Canvas"
      onDragOver={(event) => event.dataTransfer.types.includes(NODE_KIND_TYPE) && event.preventDefault()}
      onDrop={onDrop}
      onPointerDownCapture={onPointerDown}
    >
      <ReactFlow
        nodes={nodes}
        edges={edges}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        nodeOrigin={CENTRED}
        onInit={() => setReady(true)}
        onNodesChange={onNodesChange}
        onEdgesChange={applySelection}
        onConnect={({ source, target }) => edit((model) => connect(model, source, target))}
        onConnectStart={() => setConnecting(true)}
        onConnectEnd={() => setConnecting(false)}
        isValidConnection={({ source, target }) => canConnect(currentModel(), source, target)}
        connectionLineType={ConnectionLineType.SmoothStep}
        connectOnClick={false}
        deleteKeyCode={null}
        selectionKeyCode={null}
        multiSelectionKeyCode={ADD_TO_SELECTION}
        selectionOnDrag
        selectionMode={SelectionMode.Partial}
        panOnDrag={MIDDLE_AND_RIGHT_BUTTONS}
        panOnScroll
        zoomOnDoubleClick={false}
        elevateEdgesOnSelect
        minZoom={ZOOM.least}
        maxZoom={ZOOM.most}
        proOptions={{ hideAttribution: true }}
      >
        <Background gap={20} size={1.2} color="var(--line-strong)" />
        <ClassSwitcher />
        {isWatching && <WatchLayer paths={paths} />}
        <Panel position="bottom-right" className="floating">
          <CommandButton id="zoomOut" icon={ZoomOut} />
          <CommandButton id="zoomIn" icon={ZoomIn} />
          <CommandButton id="fit" icon={Maximize} />
        </Panel>
      </ReactFlow>
      {!nodes.length && <EmptyCanvas />}
    </main>
  )
}
