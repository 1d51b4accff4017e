// Draws each route as level and upright lines that go around nodes and keep clear of each other.
// Direct routes go first, then detours from the inside out. Each takes the cheapest of a few dozen shapes:
//
//   a step              a detour        ┌──────────────────┐ lane
//   from ──┐                       back │                  │ out
//          └──▶ to                      └─▶ to   …  from ──┘
import RBush from 'rbush'
import { routeKey } from '../model/lookup.js'
import type { Position, Route } from '../model/schema.js'
import {
  boxAround,
  boxOf,
  LABEL_SIZE,
  NODE_SIZES,
  rounded,
  spanning,
  union,
  type Box,
  type Placed,
} from './geometry.js'
import { TrafficMap } from './traffic-map.js'

export interface Path {
  route: Route
  points: Position[]
  label: Position
}

/** In pixels: from a node to the first upright line, between upright lines, and between level ones. */
const CLEARANCE = 14
const TRACK = 14
const LANE = 24
/** Costs are in pixels of length: a corner, each less favoured track, and how much worse than a clear step one may be. */
const BEND = 25
const LATER_TRACK = 12
const TOLERATED = 300
/** A label must not cover anything, and would rather have room, lie on a level line and be near its middle. */
const LABEL_COSTS = { clash: 100, cramped: 30, upright: 8, offCentre: 10 }
const MAX_LANES = 14
/** Past this, a drawing is a thicket whatever is done, and the search would take seconds. */
const MAX_EFFORT = 1_000_000
const SECOND_PASS_LIMIT = 60

const cheapest = <T extends { cost: number }>(options: T[]) =>
  options.reduce((best, option) => (option.cost < best.cost ? option : best))

function lanesFor(from: Placed, to: Placed, map: TrafficMap): number[] {
  const [a, b] = [from.position.y, to.position.y]
  const area = union([boxOf(from), boxOf(to)])
  const boxes = map.nodesIn({ ...area, minY: area.minY - 200, maxY: area.maxY + 200 })
  const lanes = new Set<number>()
  for (const { minY, maxY } of boxes) {
    for (let step = 0; step < 3; step++) lanes.add(minY - 20 - step * LANE).add(maxY + 20 + step * LANE)
  }
  const isClear = (y: number) => !boxes.some(({ minY, maxY }) => y > minY - 8 && y < maxY + 8)
  const detour = (y: number) => Math.abs(y - a) + Math.abs(y - b)
  const clear = [...lanes].filter(isClear).sort((p, q) => detour(p) - detour(q) || p - q)
  return clear.slice(0, MAX_LANES)
}

function pointsOf(
  route: Route,
  from: Placed,
  to: Placed,
  map: TrafficMap | undefined,
  { fansOut, isDetour }: { fansOut: boolean; isDetour: boolean },
): Position[] {
  const start = { x: from.position.x + NODE_SIZES[from.kind].port, y: from.position.y }
  const end = { x: to.position.x - NODE_SIZES[to.kind].port, y: to.position.y }
  const [exit, entry] = [boxOf(from).maxX + CLEARANCE, boxOf(to).minX - CLEARANCE]
  const isForward = end.x - start.x >= 20
  const stepAt = (x: number) =>
    start.y === end.y ? [start, end] : [start, { x, y: start.y }, { x, y: end.y }, end]
  const around = (out: number, y: number, back: number) => [
    start,
    { x: out, y: start.y },
    { x: out, y },
    { x: back, y },
    { x: back, y: end.y },
    end,
  ]
  if (!map)
    return isForward && !isDetour ? stepAt((start.x + end.x) / 2) : around(exit, boxOf(from).minY - 20, entry)

  const tracks = (first: number, side: number) => [0, 1, 2, 3].map((step) => first + side * step * TRACK)
  const options: { cost: number; points: Position[] }[] = []
  if (isForward) {
    // Branches part early and merges join late, which leaves each a stretch of its own for its label.
    const sides = fansOut ? [tracks(exit, 1), tracks(entry, -1)] : [tracks(entry, -1), tracks(exit, 1)]
    const turns = [...sides.flat().filter((x) => x >= exit && x <= entry), Math.round((start.x + end.x) / 2)]
    for (const [rank, x] of (start.y === end.y ? [0] : turns).entries()) {
      const points = stepAt(x)
      const cost = points
        .slice(1)
        .reduce((sum, b, at) => sum + map.cost(route, points[at], b, from.id, to.id), 0)
      options.push({ cost: cost + rank * LATER_TRACK + (points.length - 2) * BEND, points })
    }
    const best = cheapest(options)
    if (best.cost < end.x - start.x + Math.abs(end.y - start.y) + TOLERATED) return best.points
  }
  for (const y of lanesFor(from, to, map)) {
    const leg = (port: Position, x: number, own: string, isOut: boolean) => {
      const [corner, lane] = [
        { x, y: port.y },
        { x, y },
      ]
      const cost = isOut
        ? map.cost(route, port, corner, own) + map.cost(route, corner, lane)
        : map.cost(route, lane, corner) + map.cost(route, corner, port, own)
      return { x, cost }
    }
    const out = cheapest(tracks(exit, 1).map((x) => leg(start, x, from.id, true)))
    const back = cheapest(tracks(entry, -1).map((x) => leg(end, x, to.id, false)))
    const cost = out.cost + back.cost + map.cost(route, { x: out.x, y }, { x: back.x, y }) + 4 * BEND
    options.push({ cost, points: around(out.x, y, back.x) })
  }
  return options.length ? cheapest(options).points : around(exit, boxOf(from).minY - 20, entry)
}

function labelPlace(
  route: Route,
  points: Position[],
  map: TrafficMap,
  labels: RBush<Box> | undefined,
): Position {
  const options = points.slice(1).flatMap((b, at) =>
    [0.5, 0.62, 0.38, 0.74, 0.26].map((part) => {
      const a = points[at]
      const place = { x: Math.round(a.x + (b.x - a.x) * part), y: Math.round(a.y + (b.y - a.y) * part) }
      const box = boxAround(place, LABEL_SIZE)
      const room = Math.min(part, 1 - part) * (Math.abs(b.x - a.x) + Math.abs(b.y - a.y))
      const clashes = labels
        ? 3 * labels.search(box).length + map.othersIn(box, route) + map.nodesIn(box).length / 2
        : map.nodesIn(box).length
      const isCramped = room < (a.y === b.y ? LABEL_SIZE.width : LABEL_SIZE.height) / 2 + 6
      return {
        place,
        cost:
          clashes * LABEL_COSTS.clash +
          (isCramped ? LABEL_COSTS.cramped : 0) +
          (a.y === b.y ? 0 : LABEL_COSTS.upright) +
          Math.abs(part - 0.5) * LABEL_COSTS.offCentre +
          at,
      }
    }),
  )
  return cheapest(options).place
}

/** By route key. Paths in `settled` are kept as they are. */
export function routePaths(
  nodes: Placed[],
  routes: Route[],
  settled?: ReadonlyMap<string, Path>,
): Map<string, Path> {
  const byId = new Map(nodes.map((node) => [node.id, node]))
  const fanOut = new Map<string, number>()
  const paths = new Map(settled)
  const map = new TrafficMap(nodes)
  const pending = routes.flatMap((route) => {
    const [from, to] = [byId.get(route.from), byId.get(route.to)]
    fanOut.set(route.from, (fanOut.get(route.from) ?? 0) + 1)
    if (!from || !to || paths.has(routeKey(route))) return []
    const [across, down] = [to.position.x - from.position.x, Math.abs(to.position.y - from.position.y)]
    const between = spanning(
      { x: boxOf(from).maxX + 1, y: to.position.y },
      { x: boxOf(to).minX - 1, y: to.position.y },
    )
    const isDetour = across <= 0 || map.nodesIn(between).length > 0
    return [{ route, from, to, isDetour, length: Math.abs(across) + down }]
  })
  pending.sort((a, b) => Number(a.isDetour) - Number(b.isDetour) || a.length - b.length)

  map.add([...paths.values()])
  const draw = ({ route, from, to, isDetour }: (typeof pending)[number], careful: TrafficMap | undefined) => {
    const points = pointsOf(route, from, to, careful, {
      fansOut: (fanOut.get(route.from) ?? 0) > 1,
      isDetour,
    })
    careful?.add([{ route, points }])
    return { route, points, careful }
  }
  const found = pending.map((each) => draw(each, map.effort < MAX_EFFORT ? map : undefined))
  // An early detour was chosen blind to the later ones, so a small drawing gives each a second try.
  pending.forEach((each, at) => {
    if (!each.isDetour || routes.length > SECOND_PASS_LIMIT) return
    map.remove(each.route)
    found[at] = draw(each, map)
  })

  const labels = new RBush<Box>().load([...paths.values()].map(({ label }) => boxAround(label, LABEL_SIZE)))
  for (const { route, points, careful } of found) {
    const label = labelPlace(route, points, map, careful && labels)
    if (careful && (fanOut.get(route.from) ?? 0) > 1) labels.insert(boxAround(label, LABEL_SIZE))
    paths.set(routeKey(route), { route, points, label })
  }
  return paths
}

/** Plain lines that mind nothing in their way, for while a node of a large drawing is dragged. */
export function sketchPaths(nodes: Placed[], routes: Route[]): [string, Path][] {
  const byId = new Map(nodes.map((node) => [node.id, node]))
  return routes.flatMap((route): [string, Path][] => {
    const [from, to] = [byId.get(route.from), byId.get(route.to)]
    if (!from || !to) return []
    const points = pointsOf(route, from, to, undefined, { fansOut: false, isDetour: false })
    const [a, b] = points.slice(points.length / 2 - 1)
    return [[routeKey(route), { route, points, label: { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 } }]]
  })
}

/** The earlier paths that still hold: their ends have not moved, and no node has come to lie on them. */
export function undisturbed(
  earlier: { nodes: Placed[]; paths: ReadonlyMap<string, Path> },
  nodes: Placed[],
  routes: Route[],
): Map<string, Path> {
  const placeOf = ({ id, kind, position }: Placed) => `${id} ${kind} ${position.x} ${position.y}`
  const places = new Set(earlier.nodes.map(placeOf))
  const still = new Set(nodes.filter((node) => places.has(placeOf(node))).map(({ id }) => id))
  const newcomers = new TrafficMap(nodes.filter(({ id }) => !still.has(id)))
  const holds = ({ route, points }: Path) =>
    still.has(route.from) &&
    still.has(route.to) &&
    points.slice(1).every((to, at) => !newcomers.nodesIn(spanning(points[at], to)).length)
  const keys = new Set(routes.map(routeKey))
  return new Map([...earlier.paths].filter(([key, path]) => keys.has(key) && holds(path)))
}

export function extentOf(nodes: Placed[], paths: Iterable<Path>): Box {
  return union([
    ...nodes.map(boxOf),
    ...[...paths].flatMap(({ points }) => points.map((p) => spanning(p, p, 12))),
  ])
}

const CORNER = 10
const ARROW = { length: 9, halfWidth: 5 }

/** SVG path data with rounded corners. It stops short of the port, where the arrowhead takes over. */
export function lineData(points: Position[]): string {
  const toward = (a: Position, b: Position, by: number) =>
    `${rounded(a.x + Math.sign(b.x - a.x) * by)} ${rounded(a.y + Math.sign(b.y - a.y) * by)}`
  const apart = (a: Position, b: Position) => Math.abs(a.x - b.x) + Math.abs(a.y - b.y)
  const corners = points.slice(1, -1).map((corner, at) => {
    const [before, after] = [points[at], points[at + 2]]
    const radius = Math.min(CORNER, apart(before, corner) / 2, apart(corner, after) / 2)
    return `L${toward(corner, before, radius)}Q${toward(corner, corner, 0)} ${toward(corner, after, radius)}`
  })
  const end = points[points.length - 1]
  return `M${toward(points[0], end, 0)}${corners.join('')}H${rounded(end.x - ARROW.length)}`
}

/** The arrowhead at the port and, on a route that runs against the drawing's flow, one on the way back. */
export function arrowData(points: Position[]): string {
  const head = ({ x, y }: Position, direction: number) =>
    `M${rounded(x - direction)} ${rounded(y)}l${-direction * ARROW.length} ${-ARROW.halfWidth}v${2 * ARROW.halfWidth}z`
  const [turn, back] = [points[2], points[3]]
  const runsBack = points.length > 4 && turn.x - back.x > 100
  return head(points[points.length - 1], 1) + (runsBack ? head({ x: back.x + 24, y: back.y }, -1) : '')
}
