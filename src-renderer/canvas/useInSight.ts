// Of a large drawing, React Flow gets only what is near the view: its work grows with all that it is given.
import { useMemo } from 'react'
import { boxOf, overlap, spanning, type Box } from '../../src-shared/diagram/geometry.js'
import { thicketData } from '../../src-shared/diagram/line-data.js'
import { placedNodes } from '../../src-shared/diagram/layout.js'
import type { Path } from '../../src-shared/diagram/paths.js'
import type { Model } from '../../src-shared/model/schema.js'

/** More routes than this through one view are a thicket, in which nobody would pick one. */
const MAX_LIVE_ROUTES = 250

export interface InSight {
  nodes: Set<string>
  routes: Set<string>
  /** SVG path data of the routes of a thicket. They are drawn as one line, and can be picked once one of their nodes is selected. */
  passing: string
}

export function useInSight(
  model: Model,
  paths: ReadonlyMap<string, Path>,
  sight: Box | undefined,
  selection: ReadonlySet<string>,
): InSight | undefined {
  const near = useMemo(() => {
    if (!sight) return undefined
    const isSeen = ({ points }: Path) =>
      points.some((to, at) => at > 0 && overlap(spanning(points[at - 1], to, 1), sight))
    return [...paths].filter(([, path]) => isSeen(path))
  }, [paths, sight])
  return useMemo(() => {
    if (!sight || !near) return undefined
    const seen = new Set(
      placedNodes(model).flatMap((node) =>
        selection.has(node.id) || overlap(boxOf(node), sight) ? node.id : [],
      ),
    )
    const isLocal = ({ route }: Path) => seen.has(route.from) && seen.has(route.to)
    const areLocalsFew = near.filter(([, path]) => isLocal(path)).length <= MAX_LIVE_ROUTES
    const isLive = ([key, path]: [string, Path]) =>
      near.length <= MAX_LIVE_ROUTES ||
      [key, path.route.from, path.route.to].some((each) => selection.has(each)) ||
      (areLocalsFew && isLocal(path))
    const live = near.filter(isLive)
    return {
      nodes: new Set([...seen, ...live.flatMap(([, { route }]) => [route.from, route.to])]),
      routes: new Set(live.map(([key]) => key)),
      passing: thicketData(
        near.flatMap((entry) => (isLive(entry) ? [] : [entry[1].points])),
        sight,
      ),
    }
  }, [model, near, sight, selection])
}
