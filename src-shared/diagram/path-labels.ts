// Finds the place on a route where its label can belong to no other.
import type { Position, Route } from '../model/schema.js'
import { boxAround, LABEL_SIZE } from './geometry.js'
import { cheapest } from './path-shapes.js'
import type { TrafficMap } from './traffic-map.js'

/** A label must not cover anything, and would rather have room, lie on a level line, and be near the route's start. */
const COSTS = { clash: 1000, corner: 30, upright: 8, offCentre: 0.04, perPixel: 0.02 }
const SPACING = 7
/** Of a long stretch, only the ends and the middle are tried closely. */
const MAX_PLACES = 40

export interface LabelPlace {
  label: Position
  isClear: boolean
  cost: number
}

export function middleOf(points: Position[]): Position {
  const [a, b] = points.slice(points.length / 2 - 1)
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 }
}

export function labelPlace(route: Route, points: Position[], map: TrafficMap): LabelPlace {
  const options: { label: Position; cost: number }[] = []
  let before = 0
  for (const [at, b] of points.slice(1).entries()) {
    const a = points[at]
    const length = Math.abs(b.x - a.x) + Math.abs(b.y - a.y)
    const half = (a.y === b.y ? LABEL_SIZE.width : LABEL_SIZE.height) / 2
    const spacing = Math.max(SPACING, length / MAX_PLACES)
    for (let along = (length / 2) % spacing; along <= length; along += spacing) {
      const label = {
        x: Math.round(a.x + Math.sign(b.x - a.x) * along),
        y: Math.round(a.y + Math.sign(b.y - a.y) * along),
      }
      const cost =
        (Math.min(along, length - along) < half + 6 ? COSTS.corner : 0) +
        (a.y === b.y ? 0 : COSTS.upright) +
        Math.min(200, Math.abs(along - length / 2)) * COSTS.offCentre +
        (before + along) * COSTS.perPixel
      options.push({ label, cost })
    }
    before += length
  }
  for (const option of options.sort((p, q) => p.cost - q.cost)) {
    const clashes = map.clashesIn(boxAround(option.label, LABEL_SIZE), route)
    if (!clashes) return { ...option, isClear: true }
    option.cost += COSTS.clash * clashes
  }
  return { ...cheapest(options), isClear: false }
}
