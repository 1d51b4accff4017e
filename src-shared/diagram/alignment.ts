// Drawing a dragged node into line with its neighbours, and finding the route that it lies on.
import type { Position } from '../model/schema.js'
import { snapped, spanning, type Placed } from './geometry.js'
import type { Path } from './paths.js'

const MAGNET = { x: 8, y: 14 }
const ON_ROUTE = 24

export interface Alignment {
  position: Position
  /** The nodes that it has come into line with. */
  guides: Position[]
}

/** On the grid, and level with a node that is nearly so, which keeps the route between them straight. */
export function aligned(others: Placed[], wish: Position): Alignment {
  const distance = ({ position }: Placed) => Math.hypot(position.x - wish.x, position.y - wish.y)
  const [column, row] = (['x', 'y'] as const).map(
    (axis) =>
      others
        .filter(({ position }) => Math.abs(position[axis] - wish[axis]) <= MAGNET[axis])
        .sort((a, b) => distance(a) - distance(b))
        .at(0)?.position,
  )
  const { x, y } = snapped(wish)
  return { position: { x: column?.x ?? x, y: row?.y ?? y }, guides: [column, row].filter((guide) => !!guide) }
}

/** The key of the route that passes nearest to a point, if one is near. */
export function routeAt(paths: ReadonlyMap<string, Path>, { x, y }: Position): string | undefined {
  let [nearest, least]: [string | undefined, number] = [undefined, ON_ROUTE]
  for (const [key, { points }] of paths) {
    for (let at = 1; at < points.length; at++) {
      const { minX, minY, maxX, maxY } = spanning(points[at - 1], points[at])
      const apart = Math.hypot(Math.max(minX - x, 0, x - maxX), Math.max(minY - y, 0, y - maxY))
      if (apart < least) [nearest, least] = [key, apart]
    }
  }
  return nearest
}
