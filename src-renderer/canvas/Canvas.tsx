import '@xyflow/react/dist/base.css'
import '../../src-shared/diagram/diagram.css'
import './canvas.css'
import './nodes.css'
import './routes.css'
import {
  Background,
  ConnectionLineType,
  MiniMap,
  Panel,
  ReactFlow,
  SelectionMode,
  useReactFlow,
  ViewportPortal,
  type EdgeChange,
  type NodeChange,
  type OnConnectEnd,
} from '@xyflow/react'
import { Map as MapIcon, Maximize, WandSparkles, ZoomIn, ZoomOut } from 'lucide-react'
import { useEffect, useRef, useState, type CSSProperties, type DragEvent } from 'react'
import { lineData } from '../../src-shared/diagram/line-data.js'
import { canConnect, connect, KIND_NAMES } from '../../src-shared/model/edits/edits.js'
import type { NodeKind } from '../../src-shared/model/schema.js'
import { addNodeAt, INSERTABLE_TYPE, NODE_KIND_TYPE } from '../commands/placing.js'
import { CommandButton } from '../controls/Buttons.js'
import { Markup } from '../controls/Markup.js'
import WatchLayer from '../simulation/WatchLayer.js'
import { currentModel, edit, useDocument } from '../state/document.js'
import { usePreferences } from '../state/preferences.js'
import { select, useView } from '../state/view.js'
import { viewport, ZOOM } from '../state/viewport.js'
import { useWatch } from '../state/watch.js'
import { CanvasMenu } from './CanvasMenu.js'
import { ClassSwitcher } from './ClassSwitcher.js'
import { EmptyCanvas } from './EmptyCanvas.js'
import { hoverOff, hoverOn, LitRoutes } from './LitRoutes.js'
import { NodeView } from './NodeView.js'
import { NoteView } from './NoteView.js'
import { RegionView } from './RegionView.js'
import { RouteView } from './RouteView.js'
import { TimeSlider } from './TimeSlider.js'
import { useDragging } from './useDragging.js'
import { useElements } from './useElements.js'

const NODE_TYPES = { node: NodeView, note: NoteView, region: RegionView }
const EDGE_TYPES = { route: RouteView }
const CENTRED: [number, number] = [0.5, 0.5]
const MIDDLE_BUTTON = [1]
const ADD_TO_SELECTION = ['Shift', 'Meta', 'Control']
const PRO_OPTIONS = { hideAttribution: true }

function applySelection(changes: Iterable<NodeChange | EdgeChange>): void {
  const toggles = [...changes].filter((change) => change.type === 'select')
  if (!toggles.length) return
  const selection = new Set(useView.getState().selection)
  for (const { id, selected } of toggles) selection[selected ? 'add' : 'delete'](id)
  select(...selection)
}

// These keep their identity, so that React Flow does not draw every node again when the canvas is.
const onConnect = ({ source, target }: { source: string; target: string }) =>
  edit((model) => connect(model, source, target))
const isValidConnection = ({ source, target }: { source: string; target: string }) =>
  canConnect(currentModel(), source, target)
const startRenaming = (_: unknown, { id }: { id: string }) => useView.setState({ renaming: id })

export function Canvas() {
  const flow = useReactFlow()
  const element = useRef<HTMLElement>(null)
  const { drag, setDrag, onMoves, endDrag } = useDragging()
  const [isConnecting, setConnecting] = useState(false)
  const [isReady, setReady] = useState(false)
  const { nodes, edges, extent, paths, pulled, zoom, labelScale, passing, frame } = useElements(
    drag.positions,
  )
  const isWatching = useWatch((state) => state.isOn)
  const showsMinimap = usePreferences((state) => state.showsMinimap)
  const opening = useDocument((state) => state.opening)
  const isEmpty = useDocument(({ model }) => !model.nodes.length && !model.annotations?.length)
  const joined = paths.get(drag.route ?? '')

  useEffect(() => {
    if (element.current) viewport.attach({ flow, element: element.current, extent, paths })
  }, [flow, extent, paths])
  useEffect(() => {
    if (isReady) viewport.fitFirst()
  }, [opening, isReady])

  const placeOf = ({ clientX: x, clientY: y }: { clientX: number; clientY: number }) =>
    flow.screenToFlowPosition({ x, y })
  const onNodesChange = (changes: Iterable<NodeChange>) => {
    applySelection(changes)
    onMoves([...changes])
  }
  const onDragOver = (event: DragEvent) => {
    if (!event.dataTransfer.types.includes(NODE_KIND_TYPE)) return
    event.preventDefault()
    const route = event.dataTransfer.types.includes(INSERTABLE_TYPE)
      ? viewport.routeAt(placeOf(event))
      : undefined
    if (route !== drag.route) setDrag({ ...drag, route })
  }
  const onDrop = (event: DragEvent) => {
    const kind = event.dataTransfer.getData(NODE_KIND_TYPE)
    endDrag()
    if (Object.hasOwn(KIND_NAMES, kind)) addNodeAt(kind as NodeKind, placeOf(event))
  }
  const onConnectEnd: OnConnectEnd = (event, { fromNode, toNode }) => {
    setConnecting(false)
    const end = 'changedTouches' in event ? event.changedTouches[0] : event
    const isInTheOpen = document.elementFromPoint(end.clientX, end.clientY)?.matches('.react-flow__pane')
    if (fromNode && !toNode && isInTheOpen)
      addNodeAt('queue', { x: placeOf(end).x + 46, y: placeOf(end).y }, fromNode.id)
  }
  const onPointerDown = () => {
    // A press on the open canvas does not move the focus by itself, and the keys must follow it here.
    if (!element.current?.contains(document.activeElement))
      (document.activeElement as HTMLElement | null)?.blur()
    getSelection()?.empty()
  }

  return (
    <CanvasMenu>
      <main
        ref={element}
        className={`canvas ${isConnecting ? 'connecting' : ''} ${zoom < 1 ? 'small' : ''}`}
        style={{ '--pixel': `${1 / zoom}px`, '--label-scale': labelScale } as CSSProperties}
        aria-label="Canvas"
        onDragOver={onDragOver}
        onDragLeave={({ relatedTarget }) => element.current?.contains(relatedTarget as Node) || endDrag()}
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
          onNodeDoubleClick={startRenaming}
          onNodeMouseEnter={hoverOn}
          onNodeMouseLeave={hoverOff}
          onConnect={onConnect}
          onConnectStart={() => setConnecting(true)}
          onConnectEnd={onConnectEnd}
          isValidConnection={isValidConnection}
          connectionLineType={ConnectionLineType.SmoothStep}
          connectOnClick={false}
          deleteKeyCode={null}
          selectionKeyCode={null}
          multiSelectionKeyCode={ADD_TO_SELECTION}
          selectionOnDrag
          selectionMode={SelectionMode.Partial}
          panOnDrag={MIDDLE_BUTTON}
          panOnScroll
          zoomOnDoubleClick={false}
          zIndexMode="manual"
          onlyRenderVisibleElements={passing !== undefined && showsMinimap}
          minZoom={ZOOM.least}
          maxZoom={ZOOM.most}
          proOptions={PRO_OPTIONS}
        >
          <Background gap={20} size={1.2} color="var(--line-strong)" />
          <ViewportPortal>
            {frame && (
              <svg className="backdrop" aria-hidden>
                <Markup of={frame} />
              </svg>
            )}
            {passing && (
              <svg className="backdrop passing" aria-hidden>
                <path className="route-line" d={passing} />
              </svg>
            )}
            <LitRoutes paths={paths} pulled={pulled} />
            <svg className="guides" aria-hidden>
              {drag.guides.map(([from, to], at) => (
                <path key={at} d={`M${from.x} ${from.y}L${to.x} ${to.y}`} />
              ))}
              {joined && <path className="joined" d={lineData(joined.points)} />}
            </svg>
          </ViewportPortal>
          <ClassSwitcher />
          <TimeSlider />
          {isWatching && <WatchLayer paths={paths} />}
          {showsMinimap && (
            <MiniMap
              position="bottom-left"
              className="floating"
              pannable
              zoomable
              ariaLabel="Minimap"
              style={{ width: 160, height: 100 }}
            />
          )}
          <Panel position="bottom-right" className="floating">
            <CommandButton id="tidy" icon={WandSparkles} />
            <CommandButton id="toggleMinimap" icon={MapIcon} />
            <CommandButton id="zoomOut" icon={ZoomOut} />
            <CommandButton id="zoomIn" icon={ZoomIn} />
            <CommandButton id="fit" icon={Maximize} />
          </Panel>
        </ReactFlow>
        {isEmpty && <EmptyCanvas />}
      </main>
    </CanvasMenu>
  )
}
