// The lines of the routes. A small drawing is routed afresh on every change, a large one only where it changed.
import { useMemo, useState } from 'react'
import type { Placed } from '../../src-shared/diagram/geometry.js'
import { placedNodes } from '../../src-shared/diagram/layout.js'
import {
  extentOf,
  MAX_POLISHED,
  routePaths,
  sketchPaths,
  undisturbed,
  type Path,
} from '../../src-shared/diagram/paths.js'
import type { Model, Position, Route } from '../../src-shared/model/schema.js'

export type Dragged = ReadonlyMap<string, Position>

const MAX_ROUTED_AFRESH = 40

export const asDragged = (nodes: Placed[], dragged: Dragged) =>
  nodes.map((node) => ({ ...node, position: dragged.get(node.id) ?? node.position }))

const isAlike = <T>(these: T[], those: T[], isSame: (a: T, b: T) => boolean) =>
  these === those || (these.length === those.length && these.every((each, at) => isSame(each, those[at])))

/** Most edits leave the geometry alone, and then get the same answer. */
function router() {
  let last = {
    nodes: [] as Placed[],
    routes: [] as Route[],
    paths: new Map<string, Path>(),
    extent: extentOf([], []),
  }
  return (model: Model) => {
    const [nodes, { routes }] = [placedNodes(model), model]
    const isStill =
      isAlike(nodes, last.nodes, (a, b) => a.id === b.id && a.kind === b.kind && a.position === b.position) &&
      isAlike(
        routes,
        last.routes,
        (a, b) => a.from === b.from && a.to === b.to && a.bend === b.bend && !a.copies === !b.copies,
      )
    if (isStill) return last
    const paths = routePaths(
      nodes,
      routes,
      routes.length > MAX_ROUTED_AFRESH ? undisturbed(last, nodes, routes) : undefined,
    )
    last = { nodes, routes, paths, extent: extentOf(nodes, paths.values()) }
    return last
  }
}

const NONE = new Map<string, Path>()

/** `pulled` are those that differ while a node is dragged. */
export function usePaths(model: Model, dragged: Dragged) {
  const [route] = useState(router)
  const settled = useMemo(() => route(model), [route, model])
  const pulled = useMemo(() => {
    if (!dragged.size) return NONE
    const [nodes, { routes }] = [asDragged(settled.nodes, dragged), settled]
    if (routes.length <= MAX_POLISHED)
      return routePaths(nodes, routes, undisturbed(settled, nodes, routes), 0)
    return new Map(
      sketchPaths(
        nodes,
        routes.filter(({ from, to }) => dragged.has(from) || dragged.has(to)),
      ),
    )
  }, [settled, dragged])
  return { paths: settled.paths, pulled, extent: settled.extent }
}
