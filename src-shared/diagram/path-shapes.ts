// The shapes that one route could take, with what each costs.
//
//   a step              a detour        ┌──────────────────┐ lane
//   from ──┐                       back │                  │ out
//          └──▶ to                      └─▶ to   …  from ──┘
import type { Position, Route } from '../model/schema.js'
import { boxOf, NODE_SIZES, TRACK, union, type Placed } from './geometry.js'
import type { TrafficMap } from './traffic-map.js'

export interface Connection {
  route: Route
  from: Placed
  to: Placed
  fansOut: boolean
  /** It runs backwards, or a node stands in its way. */
  isDetour: boolean
}

export interface Shape {
  cost: number
  points: Position[]
}

/** In pixels: from a node to the first upright line, and between level ones. */
const CLEARANCE = 14
const LANE = 20
/** Costs are in pixels of length: a corner, each less favoured track, and how much worse than a clear step one may be. */
const BEND = 25
const LATER_TRACK = 12
const TOLERATED = 300
/** How many are tried: at first, and for a route that came out unclear. */
const EFFORT = { usual: { lanes: 14, tracks: 4 }, thorough: { lanes: 30, tracks: 8 } }

export const cheapest = <T extends { cost: number }>(options: T[]) =>
  options.reduce((best, option) => (option.cost < best.cost ? option : best))

function lanesFor({ from, to }: Connection, map: TrafficMap, most: number): number[] {
  const [a, b] = [from.position.y, to.position.y]
  const area = union([boxOf(from), boxOf(to)])
  const boxes = map.nodesIn({ ...area, minY: area.minY - 200, maxY: area.maxY + 200 })
  const lanes = new Set<number>()
  for (const { minY, maxY } of boxes)
    for (let step = 0; step < 4; step++) lanes.add(minY - 20 - step * LANE).add(maxY + 20 + step * LANE)
  // A lane need only be clear between the two, where it runs.
  const [left, right] =
    from.position.x < to.position.x ? [boxOf(from).maxX, boxOf(to).minX] : [area.minX, area.maxX]
  const inTheWay = boxes.filter(({ minX, maxX }) => maxX > left && minX < right)
  const isClear = (y: number) =>
    y !== a && y !== b && !inTheWay.some(({ minY, maxY }) => y > minY - 8 && y < maxY + 8)
  const detour = (y: number) => Math.abs(y - a) + Math.abs(y - b)
  return [...lanes]
    .filter(isClear)
    .sort((p, q) => detour(p) - detour(q) || p - q)
    .slice(0, most)
}

function outlineOf({ from, to }: Connection) {
  const start = { x: from.position.x + NODE_SIZES[from.kind].port, y: from.position.y }
  const end = { x: to.position.x - NODE_SIZES[to.kind].port, y: to.position.y }
  return {
    start,
    end,
    exit: boxOf(from).maxX + CLEARANCE,
    entry: boxOf(to).minX - CLEARANCE,
    isForward: end.x - start.x >= 20,
    stepAt: (x: number) =>
      start.y === end.y ? [start, end] : [start, { x, y: start.y }, { x, y: end.y }, end],
    around: (out: number, y: number, back: number) => [
      start,
      { x: out, y: start.y },
      { x: out, y },
      { x: back, y },
      { x: back, y: end.y },
      end,
    ],
  }
}

/** Minds nothing in its way. A route that the user has bent goes through that point. */
export function plainShape(connection: Connection): Position[] {
  const { route, from, isDetour } = connection
  const { start, end, exit, entry, isForward, stepAt, around } = outlineOf(connection)
  if (!route.bend)
    return isForward && !isDetour ? stepAt((start.x + end.x) / 2) : around(exit, boxOf(from).minY - 20, entry)
  const [x, y] = [from.position.x + route.bend.x, from.position.y + route.bend.y]
  const isBetweenLevels = y >= Math.min(start.y, end.y) && y <= Math.max(start.y, end.y)
  const isTooNarrow = isForward && entry <= exit
  if (isForward && isBetweenLevels) return stepAt(Math.max(start.x + 10, Math.min(end.x - 10, x)))
  if (isTooNarrow) return around(start.x + 6, y, end.x - 12)
  return isForward ? around(exit, y, entry) : around(Math.max(exit, x), y, Math.min(entry, x))
}

/** There is at least one. */
export function shapesOf(connection: Connection, map: TrafficMap, isThorough = false): Shape[] {
  const { route, from, to, fansOut } = connection
  const { start, end, exit, entry, isForward, stepAt, around } = outlineOf(connection)
  const effort = isThorough ? EFFORT.thorough : EFFORT.usual
  const tracks = (first: number, side: number) =>
    Array.from({ length: effort.tracks }, (_, step) => first + side * step * TRACK)
  const shapes: Shape[] = []
  if (isForward) {
    // Branches part early and merges join late, which leaves each a stretch of its own for its label.
    const sides = fansOut ? [tracks(exit, 1), tracks(entry, -1)] : [tracks(entry, -1), tracks(exit, 1)]
    const turns = [...sides.flat().filter((x) => x >= exit && x <= entry), Math.round((start.x + end.x) / 2)]
    for (const [rank, x] of (start.y === end.y ? [0] : turns).entries()) {
      const points = stepAt(x)
      const cost = points
        .slice(1)
        .reduce((sum, b, at) => sum + map.cost(route, points[at], b, from.id, to.id), 0)
      shapes.push({ cost: cost + rank * LATER_TRACK + (points.length - 2) * BEND, points })
    }
    if (!isThorough && cheapest(shapes).cost < end.x - start.x + Math.abs(end.y - start.y) + TOLERATED)
      return shapes
  }
  for (const y of lanesFor(connection, map, effort.lanes)) {
    const leaving = (x: number) => ({
      x,
      cost:
        map.cost(route, start, { x, y: start.y }, from.id) +
        map.cost(route, { x, y: start.y }, { x, y }) +
        Math.abs(x - exit) / 2,
    })
    const arriving = (x: number) => ({
      x,
      cost:
        map.cost(route, { x, y }, { x, y: end.y }) +
        map.cost(route, { x, y: end.y }, end, to.id) +
        Math.abs(x - entry) / 2,
    })
    const [out, back] = [cheapest(tracks(exit, 1).map(leaving)), cheapest(tracks(entry, -1).map(arriving))]
    if (out.x === back.x) continue
    const cost = out.cost + back.cost + map.cost(route, { x: out.x, y }, { x: back.x, y }) + 4 * BEND
    shapes.push({ cost, points: around(out.x, y, back.x) })
  }
  return shapes.length ? shapes : [{ cost: 0, points: plainShape({ ...connection, isDetour: true }) }]
}
