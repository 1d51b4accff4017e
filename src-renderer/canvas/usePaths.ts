// The lines of the routes. A small drawing is routed afresh on every change, a large one only where it changed.
import { useMemo, useState } from 'react'
import type { Placed } from '../../src-shared/diagram/geometry.js'
import { placedNodes } from '../../src-shared/diagram/layout.js'
import { extentOf, routePaths, sketchPaths, undisturbed, type Path } from '../../src-shared/diagram/paths.js'
import type { Model, Position, Route } from '../../src-shared/model/schema.js'

export type Dragged = ReadonlyMap<string, Position>

const MAX_ROUTED_AFRESH = 60

export const asDragged = (nodes: Placed[], dragged: Dragged) =>
  nodes.map((node) => ({ ...node, position: dragged.get(node.id) ?? node.position }))

function router() {
  let last = { nodes: [] as Placed[], paths: new Map<string, Path>() }
  return (geometry: string) => {
    const [nodes, routes] = JSON.parse(geometry) as [Placed[], Route[]]
    const kept = routes.length > MAX_ROUTED_AFRESH ? undisturbed(last, nodes, routes) : undefined
    const paths = routePaths(nodes, routes, kept)
    last = { nodes, paths }
    return { nodes, routes, paths, extent: extentOf(nodes, paths.values()) }
  }
}

export function usePaths(model: Model, dragged: Dragged) {
  const [route] = useState(router)
  // Keyed by content, since most edits leave the geometry alone.
  const geometry = useMemo(
    () => JSON.stringify([placedNodes(model), model.routes.map(({ from, to }) => ({ from, to }))]),
    [model],
  )
  const settled = useMemo(() => route(geometry), [route, geometry])
  const paths = useMemo(() => {
    if (!dragged.size) return settled.paths
    const { nodes, routes } = settled
    if (routes.length <= MAX_ROUTED_AFRESH) return routePaths(asDragged(nodes, dragged), routes)
    const pulled = routes.filter(({ from, to }) => dragged.has(from) || dragged.has(to))
    return new Map([...settled.paths, ...sketchPaths(asDragged(nodes, dragged), pulled)])
  }, [settled, dragged])
  return { paths, settledPaths: settled.paths, extent: settled.extent }
}
