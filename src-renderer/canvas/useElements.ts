// React Flow's nodes and edges, derived from the model and its solution.
import { deepEqual } from 'fast-equals'
import { useMemo, useState } from 'react'
import { captionOf, labelsOf, routeCaptions } from '../../src-shared/diagram/captions.js'
import { NODE_SIZES, union } from '../../src-shared/diagram/geometry.js'
import { placedNodes } from '../../src-shared/diagram/layout.js'
import { legendAt } from '../../src-shared/diagram/legibility.js'
import { noteBoxes, noteShape } from '../../src-shared/diagram/note-shape.js'
import { regionFrames, type RegionFrame } from '../../src-shared/diagram/region-frames.js'
import { visitFrame } from '../../src-shared/diagram/visit-frame.js'
import { KIND_NAMES } from '../../src-shared/model/edits/edits.js'
import { noteKey } from '../../src-shared/model/lookup.js'
import { usePreferences } from '../state/preferences.js'
import { useSolution } from '../state/solution.js'
import { useModelInStep } from '../state/timeline.js'
import { useShownClass, useView } from '../state/view.js'
import { useWatch } from '../state/watch.js'
import { LARGE_ABOVE, useSight, useSteppedZoom } from './detail.js'
import type { FlowNode } from './NodeView.js'
import type { FlowNote } from './NoteView.js'
import { regionElements } from './RegionView.js'
import type { FlowEdge } from './RouteView.js'
import { useInSight } from './useInSight.js'
import { asDragged, usePaths, type Dragged } from './usePaths.js'

/** A route must never cover a node, whose dot starts the next route. */
const LAYERS = { route: 0, selectedRoute: 1, node: 2, selectedNode: 3 }

const NO_FRAMES: RegionFrame[] = []

/** An element that has not changed keeps its identity, so that React Flow leaves it alone. */
function useSteady<T extends { id: string }>(elements: T[]): T[] {
  const [known] = useState(() => new Map<string, { given: T; steady: T }>())
  return useMemo(
    () =>
      elements.map((given) => {
        const last = known.get(given.id)
        if (last?.given === given) return last.steady
        const steady = last && deepEqual(last.steady, given) ? last.steady : given
        known.set(given.id, { given, steady })
        return steady
      }),
    [elements, known],
  )
}

export function useElements(dragged: Dragged) {
  const model = useModelInStep()
  const jobClass = useShownClass()
  const analysis = useSolution((state) => state.solution?.analysis)
  const selection = useView((state) => state.selection)
  const { paths, pulled, extent } = usePaths(model, dragged)
  const isLarge = model.nodes.length > LARGE_ABOVE
  const zoom = useSteppedZoom(isLarge)
  const inSight = useInSight(model, paths, useSight(isLarge), selection)
  const showsMinimap = usePreferences((state) => state.showsMinimap)

  const captioned = useMemo(
    () =>
      model.nodes
        .filter(({ id }) => showsMinimap || !inSight || inSight.nodes.has(id))
        .map((node) => ({
          id: node.id,
          position: node.position ?? { x: 0, y: 0 },
          caption: captionOf(model, node, jobClass, analysis?.result),
        })),
    [model, jobClass, analysis, inSight, showsMinimap],
  )
  const captions = useMemo(
    () => routeCaptions(model, jobClass, analysis, inSight?.routes),
    [model, jobClass, analysis, inSight],
  )
  const legend = useMemo(
    () => legendAt(zoom, captioned, labelsOf(captions, paths)),
    [zoom, captioned, captions, paths],
  )

  const still = useMemo(() => {
    const problems = new Map<string | undefined, FlowNode['data']['problem']>([
      ...(analysis?.warnings ?? []).map(({ node, message }) => [node, { isError: false, message }] as const),
      ...(analysis?.errors ?? []).map(({ node, message }) => [node, { isError: true, message }] as const),
    ])
    const notes = (model.annotations ?? []).map(({ text, position }, at): FlowNote => {
      const { width, height } = noteShape(text)
      const id = noteKey(at)
      return {
        id,
        type: 'note',
        zIndex: selection.has(id) ? LAYERS.selectedNode : LAYERS.node,
        position,
        width,
        height,
        measured: { width, height },
        selected: selection.has(id),
        ariaLabel: `${text.slice(0, 60)}, note`,
        data: { text },
      }
    })
    const drawn = captioned.map(({ id, position, caption }): FlowNode => {
      const { width, height } = NODE_SIZES[caption.kind]
      return {
        id,
        type: 'node',
        zIndex: selection.has(id) ? LAYERS.selectedNode : LAYERS.node,
        position,
        width,
        height,
        measured: { width, height },
        selected: selection.has(id),
        ariaLabel: `${caption.name}, ${KIND_NAMES[caption.kind].toLowerCase()}`,
        data: { caption, lettering: legend && (legend.byNode.get(id) ?? {}), problem: problems.get(id) },
      }
    })
    return [...notes, ...drawn]
  }, [model, captioned, legend, analysis, selection])
  const live = useWatch((state) => (state.isOn && model.regions ? state.regions : undefined))
  const frames = useMemo(
    () =>
      model.regions
        ? regionFrames(model, asDragged(placedNodes(model), dragged), analysis?.result, live)
        : NO_FRAMES,
    [model, dragged, analysis, live],
  )
  const nodes = useMemo(
    () => [
      ...regionElements(frames, selection),
      ...still.map((node) =>
        dragged.has(node.id) ? { ...node, position: dragged.get(node.id) ?? node.position } : node,
      ),
    ],
    [still, dragged, frames, selection],
  )

  const stillEdges = useMemo(() => {
    const names = new Map(captioned.map(({ id, caption }) => [id, caption.name]))
    const faulty = new Set(analysis?.errors.map(({ route }) => route))
    return [...captions].flatMap(([id, caption]): FlowEdge[] => {
      const path = paths.get(id)
      if (!path) return []
      const { from, to } = path.route
      const name = `${names.get(from)} to ${names.get(to)}`
      const data = {
        path,
        caption,
        name,
        hasError: faulty.has(id),
        hasRoom: !legend || legend.labels.has(id),
      }
      return [
        {
          id,
          type: 'route',
          zIndex: selection.has(id) ? LAYERS.selectedRoute : LAYERS.route,
          source: from,
          target: to,
          selected: selection.has(id),
          ariaLabel: `Route from ${name}`,
          data,
        },
      ]
    })
  }, [captioned, legend, analysis, captions, paths, selection])
  const edges = useMemo(
    () =>
      stillEdges.map((edge) => {
        const path = pulled.get(edge.id)
        return path && edge.data && path !== edge.data.path ? { ...edge, data: { ...edge.data, path } } : edge
      }),
    [stillEdges, pulled],
  )

  const frame = useMemo(() => {
    if (!jobClass?.visits) return undefined
    return visitFrame(model, jobClass, asDragged(placedNodes(model), dragged))
  }, [model, jobClass, dragged])
  const whole = useMemo(
    () =>
      union([extent, ...noteBoxes(model), ...[...frames, ...(frame ? [frame] : [])].map(({ box }) => box)]),
    [extent, model, frame, frames],
  )
  return {
    nodes: useSteady(nodes),
    edges: useSteady(edges),
    extent: whole,
    paths,
    pulled,
    zoom,
    labelScale: legend?.labelScale ?? 1,
    passing: inSight?.passing,
    frame: frame?.drawing,
  }
}
