// Draws each route as level and upright lines that go around nodes. Routes share a line only where they share an end.
// Direct routes go first, then detours from the inside out. Any that is then unclear, or has no place of its own for
// its label, is drawn again.
import { routeKey } from '../model/lookup.js'
import type { Position, Route } from '../model/schema.js'
import { boxOf, spanning, union, type Box, type Placed } from './geometry.js'
import { labelPlace, middleOf } from './path-labels.js'
import { cheapest, plainShape, shapesOf, type Connection } from './path-shapes.js'
import { TrafficMap } from './traffic-map.js'

export interface Path {
  route: Route
  points: Position[]
  label: Position
  /** Where it jumps over other routes. */
  hops?: Position[]
}

/** Past this, a drawing is a thicket whatever is done, and the search would take seconds. */
const MAX_EFFORT = { small: 2_000_000, large: 150_000 }
export const MAX_POLISHED = 300
const REPAIRS = 3
/** Of a route's shapes, the cheapest that are searched for a place for its label. */
const MAX_LABELLED_SHAPES = 12

function connectionsOf(nodes: Placed[], routes: Route[], map?: TrafficMap): Connection[] {
  const byId = new Map(nodes.map((node) => [node.id, node]))
  const fanOut = new Map<string, number>()
  for (const { from } of routes) fanOut.set(from, (fanOut.get(from) ?? 0) + 1)
  return routes.flatMap((route) => {
    const [from, to] = [byId.get(route.from), byId.get(route.to)]
    if (!from || !to) return []
    const { y } = to.position
    const isDetour =
      to.position.x <= from.position.x ||
      !!map?.hasNodeIn(spanning({ x: boxOf(from).maxX + 1, y }, { x: boxOf(to).minX - 1, y }))
    return [{ route, from, to, isDetour, fansOut: (fanOut.get(route.from) ?? 0) > 1 }]
  })
}

const lengthOf = ({ from: { position: a }, to: { position: b } }: Connection) =>
  Math.abs(b.x - a.x) + Math.abs(b.y - a.y)
const isLabelled = ({ route, from, fansOut }: Connection) =>
  from.kind === 'fork' ? !!(route.copies ?? route.background) : fansOut

function plainPath(connection: Connection): Path {
  const points = plainShape(connection)
  return { route: connection.route, points, label: middleOf(points) }
}

/** Gives whether the label is clear. */
function placeLabel(connection: Connection, path: Path, map: TrafficMap): boolean {
  const { label, isClear } = labelPlace(path.route, path.points, map)
  path.label = label
  if (isLabelled(connection)) map.addLabel(path)
  return isClear || !isLabelled(connection)
}

function redraw(connection: Connection, path: Path, map: TrafficMap, mindsLabel: boolean): void {
  if (connection.route.bend) return
  map.remove(path.route)
  const shapes = shapesOf(connection, map, mindsLabel).sort((a, b) => a.cost - b.cost)
  const withLabels = shapes.slice(0, MAX_LABELLED_SHAPES).map(({ points, cost }) => ({
    points,
    cost: cost + (mindsLabel && isLabelled(connection) ? labelPlace(path.route, points, map).cost : 0),
  }))
  path.points = cheapest(withLabels).points
  map.add([path])
}

function polish(drawn: [Connection, Path][], map: TrafficMap, repairs: number): void {
  // An early detour was chosen blind to the later ones.
  for (const [connection, path] of drawn)
    if (connection.isDetour && map.effort < MAX_EFFORT.small) redraw(connection, path, map, false)
  let unclear = drawn.filter(
    ([connection, path]) => !placeLabel(connection, path, map) || map.isConfusing(path),
  )
  for (let round = 0; round < repairs && unclear.length; round++) {
    // Those that cover an unclear label get their turn too, since it may be they that can move.
    const covering = new Set(round ? unclear.flatMap(([, path]) => map.routesOver(path)) : [])
    for (const [connection, path] of [...drawn.filter(([{ route }]) => covering.has(route)), ...unclear]) {
      if (map.effort > MAX_EFFORT.small) break
      map.removeLabel(path.route)
      redraw(connection, path, map, true)
      placeLabel(connection, path, map)
    }
    unclear = drawn.filter(([connection, path]) => {
      map.removeLabel(path.route)
      return !placeLabel(connection, path, map) || map.isConfusing(path)
    })
  }
}

/** By route key. Paths in `settled` keep their lines and labels. */
export function routePaths(
  nodes: Placed[],
  routes: Route[],
  settled: ReadonlyMap<string, Path> = new Map(),
  repairs = REPAIRS,
): Map<string, Path> {
  const map = new TrafficMap(nodes)
  const isSmall = routes.length <= MAX_POLISHED
  const connections = connectionsOf(nodes, routes, map)
  const kept = connections.flatMap((connection) => {
    const path = settled.get(routeKey(connection.route))
    if (path && isSmall && isLabelled(connection)) map.addLabel(path)
    return path ?? []
  })
  map.add(kept)
  const rank = ({ route, isDetour }: Connection) => (route.bend ? 0 : isDetour ? 2 : 1)
  const drawn = connections
    .filter(({ route }) => !settled.has(routeKey(route)))
    .sort((a, b) => rank(a) - rank(b) || lengthOf(a) - lengthOf(b))
    .map((connection): [Connection, Path] => {
      const path = plainPath(connection)
      if (map.effort > MAX_EFFORT[isSmall ? 'small' : 'large']) return [connection, path]
      if (!connection.route.bend) path.points = cheapest(shapesOf(connection, map)).points
      path.label = middleOf(path.points)
      map.add([path])
      return [connection, path]
    })
  if (isSmall) polish(drawn, map, repairs)
  const paths = [...kept, ...drawn.map(([, path]) => path)]
  return new Map(
    paths.map((path) => [routeKey(path.route), isSmall ? { ...path, hops: map.crossingsOf(path) } : path]),
  )
}

/** Plain lines that mind nothing in their way, for while a node of a large drawing is dragged. */
export const sketchPaths = (nodes: Placed[], routes: Route[]): [string, Path][] =>
  connectionsOf(nodes, routes).map((connection) => [routeKey(connection.route), plainPath(connection)])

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
    points.slice(1).every((to, at) => !newcomers.hasNodeIn(spanning(points[at], to)))
  const formOf = (route: Route) => `${routeKey(route)} ${route.bend?.x} ${route.bend?.y}`
  const forms = new Set(routes.map(formOf))
  return new Map([...earlier.paths].filter(([, path]) => forms.has(formOf(path.route)) && holds(path)))
}

export function extentOf(nodes: Placed[], paths: Iterable<Path>): Box {
  return union([
    ...nodes.map(boxOf),
    ...[...paths].flatMap(({ points }) => points.map((p) => spanning(p, p, 12))),
  ])
}
