// Moves nodes to make room, and into line.
import { meanOf } from '../base/sums.js'
import { moveNodes, updateRoute } from '../model/edits/edits.js'
import { routeKey } from '../model/lookup.js'
import type { Model, Position } from '../model/schema.js'
import { boxOf, GRID, LABEL_SIZE, NODE_SIZES, snapped, type Placed } from './geometry.js'
import { ROW } from './layers.js'
import { placedNodes } from './layout.js'

/** Between the boxes of two nodes in a row. */
const GAP = 40

/** From the centre of a node to that of the next. */
function pitchOf({ routes }: Model, from: Placed, to: Placed): number {
  const hasLabel = routes.filter((route) => route.from === from.id).length > 1
  const pitch =
    (NODE_SIZES[from.kind].width + NODE_SIZES[to.kind].width) / 2 + GAP + (hasLabel ? LABEL_SIZE.width : 0)
  return Math.ceil(pitch / GRID) * GRID
}

/** For a node that has just been put on a route: moves it and what lies to its right, until it is clear of its neighbours. */
export function withRoomFor(model: Model, id: string): Model {
  const placed = placedNodes(model)
  const find = (wanted: string | undefined) => placed.find((each) => each.id === wanted)
  const [node, before] = [find(id), find(model.routes.find(({ to }) => to === id)?.from)]
  if (!node || !before) return model
  const isLevelWith = (other: Placed) =>
    boxOf(other).minY < boxOf(node).maxY && boxOf(node).minY < boxOf(other).maxY
  if (node.position.x < before.position.x) return model
  const x = isLevelWith(before)
    ? Math.max(node.position.x, before.position.x + pitchOf(model, before, node))
    : node.position.x
  const later = placed.filter(
    (each) =>
      each !== node && each.position.x > before.position.x && each.position.x >= node.position.x - GAP,
  )
  const shift = Math.max(
    0,
    ...later.filter(isLevelWith).map((each) => x + pitchOf(model, node, each) - each.position.x),
  )
  const moved = later.map((each) => [each.id, { ...each.position, x: each.position.x + shift }] as const)
  return moveNodes(model, new Map([...moved, [id, { x, y: node.position.y }]]))
}

/** For a node without a place that follows `before`. */
export function placedAfter(model: Model, id: string, before: string): Model {
  const position = placedNodes(model).find((node) => node.id === before)?.position
  return position ? withRoomFor(moveNodes(model, new Map([[id, position]])), id) : model
}

type Axis = keyof Position

const along = (model: Model, ids: ReadonlySet<string>, axis: Axis) =>
  placedNodes(model)
    .filter(({ id }) => ids.has(id))
    .sort((a, b) => a.position[axis] - b.position[axis])

/** A row runs along x. Nodes that would then lie on each other are parted. */
export function inLine(model: Model, ids: ReadonlySet<string>, axis: Axis): Model {
  const nodes = along(model, ids, axis)
  const across = axis === 'x' ? 'y' : 'x'
  const middle = meanOf(nodes.map(({ position }) => position[across]))
  let last = -Infinity
  const positions = nodes.map((node, at) => {
    const least = !at ? 0 : axis === 'x' ? pitchOf(model, nodes[at - 1], node) : ROW - GAP
    last = Math.max(node.position[axis], last + least)
    return [node.id, snapped({ ...node.position, [axis]: last, [across]: middle })] as const
  })
  return moveNodes(model, new Map(positions))
}

/** At equal distances between the outermost two, along the axis on which they lie furthest apart. */
export function spread(model: Model, ids: ReadonlySet<string>): Model {
  const spanOf = (axis: Axis) => {
    const places = along(model, ids, axis).map(({ position }) => position[axis])
    return (places.at(-1) ?? 0) - (places.at(0) ?? 0)
  }
  const axis = spanOf('x') >= spanOf('y') ? 'x' : 'y'
  const nodes = along(model, ids, axis)
  const pitch = spanOf(axis) / Math.max(1, nodes.length - 1)
  return moveNodes(
    model,
    new Map(
      nodes.map(({ id, position }, at) => [
        id,
        { ...position, [axis]: Math.round(nodes[0].position[axis] + at * pitch) },
      ]),
    ),
  )
}

/** Lets the router draw these routes again. */
export function straightened(model: Model, keys: ReadonlySet<string>): Model {
  const bent = model.routes.filter((route) => route.bend && keys.has(routeKey(route)))
  return bent.reduce((edited, route) => updateRoute(edited, routeKey(route), { bend: undefined }), model)
}
