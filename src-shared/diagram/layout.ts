// Positions for nodes that have none: left to right, in the order that jobs meet them.
import { meanOf } from '../base/sums.js'
import { moveNodes, patched } from '../model/edits/edits.js'
import { withNotes } from '../model/edits/notes.js'
import { findNode } from '../model/lookup.js'
import type { Model, ModelNode, NodeKind, Position, Route } from '../model/schema.js'
import { boxOf, overlap, snapped, union, type Placed, type Size } from './geometry.js'
import { inLayers, ROW, type Link } from './layers.js'
import { noteShape } from './note-shape.js'
import { isStart } from './visit-frame.js'

const COLUMN = 220
const BLOCK_COLUMN = 160
const MINOR = 0.2
/** The canvas of a window as it first opens. */
export const USUAL_FRAME = { width: 940, height: 430 }
/** Past this many nodes and routes, dagre takes seconds. */
const DAGRE_LIMIT = 400

const placedByNodes = new WeakMap<ModelNode[], Placed[]>()

/** A drag asks for them on every move, so they are kept. The list must not be changed. */
export function placedNodes({ nodes }: Model): Placed[] {
  const placed =
    placedByNodes.get(nodes) ??
    nodes.flatMap(({ id, kind, position }) => (position ? [{ id, kind, position }] : []))
  placedByNodes.set(nodes, placed)
  return placed
}

/** Nodes in the order of a breadth-first walk from where jobs start, with the steps to each. */
function depthsOf(model: Model, nodes: ModelNode[], routes: Route[]): Map<string, number> {
  const next = new Map(nodes.map(({ id }) => [id, [] as string[]]))
  for (const { from, to } of routes) next.get(from)?.push(to)
  const references = model.classes.map((jobClass) => jobClass.kind === 'closed' && jobClass.reference)
  const starts = nodes.filter(({ id, kind }) => kind === 'source' || references.includes(id))
  const depths = new Map<string, number>()
  for (const group of [starts, ...nodes.map((node) => [node])]) {
    const pending = group.map(({ id }) => id).filter((id) => !depths.has(id))
    for (const id of pending) depths.set(id, 0)
    for (const id of pending) {
      for (const to of next.get(id) ?? []) {
        if (depths.has(to)) continue
        depths.set(to, (depths.get(id) ?? 0) + 1)
        pending.push(to)
      }
    }
  }
  return depths
}

function inRows(ids: string[], columns: number, width = COLUMN): Map<string, Position> {
  return new Map(ids.map((id, at) => [id, { x: (at % columns) * width, y: Math.floor(at / columns) * ROW }]))
}

const columnsFor = (count: number) => (count <= 4 ? count : Math.ceil(Math.sqrt(count * 1.5)))

/** Without routes: where jobs start on the left, and the stations in a block beside it. */
function inBlock(nodes: ModelNode[]): Map<string, Position> {
  const starts = nodes.filter(isStart)
  const rest = nodes.filter((node) => !isStart(node)).map(({ id }) => id)
  const columns = Math.max(1, columnsFor(rest.length))
  const positions = inRows(rest, columns, BLOCK_COLUMN)
  const top = ((Math.ceil(rest.length / columns) - starts.length) * ROW) / 2
  starts.forEach(({ id }, at) => positions.set(id, { x: -COLUMN, y: top + at * ROW }))
  return positions
}

/** Routes from any stage end at such a node, so a small one to it is no return. */
const GATHERS: Record<NodeKind, boolean> = {
  source: false,
  queue: false,
  delay: false,
  router: false,
  fork: false,
  join: true,
  sink: true,
}

/** A return leads to where jobs start, closes a loop, or takes a few jobs back to an earlier stage. */
function linksOf(model: Model, routes: Route[], depths: Map<string, number>): Link[] {
  const onward = new Map<string, string[]>()
  const leadsTo = (from: string, goal: string, seen = new Set<string>()): boolean =>
    from === goal ||
    (!seen.has(from) && (onward.get(from) ?? []).some((to) => leadsTo(to, goal, seen.add(from))))
  const advance = ({ from, to }: Route) => (depths.get(to) ?? 0) - (depths.get(from) ?? 0)
  const isEnd = ({ to }: Route) => GATHERS[findNode(model, to)?.kind ?? 'queue']
  const isMinor = (route: Route) => advance(route) <= 0 && (route.probability ?? 1) <= MINOR && !isEnd(route)
  return routes
    .toSorted((a, b) => advance(b) - advance(a))
    .map((route) => {
      const { from, to } = route
      const isReturn = isMinor(route) || leadsTo(to, from)
      if (!isReturn) onward.set(from, [...(onward.get(from) ?? []), to])
      return { from, to, isReturn }
    })
}

/** `frame` is the room in which the drawing will be shown. */
export function withPositions(model: Model, frame = USUAL_FRAME): Model {
  const loose = model.nodes.filter(({ position }) => !position)
  if (!loose.length) return model
  const ids = new Set(loose.map(({ id }) => id))
  const routes = model.routes.filter(({ from, to }) => ids.has(from) && ids.has(to))
  const depths = depthsOf(model, loose, routes)
  const positions = !routes.length
    ? inBlock(loose)
    : loose.length + routes.length <= DAGRE_LIMIT
      ? inLayers(loose, linksOf(model, routes, depths), frame)
      : inRows([...depths.keys()], columnsFor(loose.length))

  const placed = placedNodes(model)
  const { minX, maxY } = placed.length ? union(placed.map(boxOf)) : { minX: 0, maxY: -ROW / 2 }
  const top = [...positions.values()].reduce((least, { y }) => Math.min(least, y), 0)
  for (const [id, { x, y }] of positions)
    positions.set(id, snapped({ x: x + minX, y: y - top + maxY + ROW / 2 }))
  return moveNodes(model, positions)
}

/** The first free place at or after `wish`, going right and then down. */
export function freePlace(model: Model, kind: NodeKind, wish: Position, columns: number): Position {
  const taken = placedNodes(model).map(boxOf)
  for (let step = 0; ; step++) {
    const position = snapped({
      x: wish.x + (step % columns) * COLUMN,
      y: wish.y + Math.floor(step / columns) * ROW,
    })
    const box = boxOf({ id: '', kind, position })
    if (!taken.some((other) => overlap(box, other))) return position
  }
}

/** Stacks a new fork's branches between it and its join, and moves what lies to their right out of the way. */
export function withRoomForBranches(model: Model, fork: string, join: string): Model {
  const placed = placedNodes(model)
  const isBranch = ({ id }: Placed) => model.routes.some(({ from, to }) => from === fork && to === id)
  const branches = placed
    .filter(isBranch)
    .sort((a, b) => a.position.y - b.position.y || a.position.x - b.position.x)
  if (!branches.length) return withPositions(model)
  const columns = branches.map(({ position }) => position.x)
  const [left, right] = [Math.min(...columns), Math.max(...columns)]
  const y = meanOf(branches.map(({ position }) => position.y))
  const shift = Math.max(0, left + 2 * BLOCK_COLUMN - right)
  const positions = new Map<string, Position>([
    ...placed
      .filter(({ position }) => position.x > right)
      .map(({ id, position }) => [id, { ...position, x: position.x + shift }] as const),
    ...branches.map(
      ({ id }, at) =>
        [id, snapped({ x: left + BLOCK_COLUMN, y: y + (at - (branches.length - 1) / 2) * ROW })] as const,
    ),
    [fork, snapped({ x: left, y })],
    [join, snapped({ x: left + 2 * BLOCK_COLUMN, y })],
  ])
  return moveNodes(model, positions)
}

/** Lays every node out afresh. Notes go in a row below. */
export function tidied(model: Model, frame?: Size): Model {
  const laidOut = withPositions(
    {
      ...model,
      nodes: model.nodes.map((node) => patched(node, { position: undefined })),
      routes: model.routes.map((route) => patched(route, { bend: undefined })),
    },
    frame,
  )
  const { minX, maxY } = laidOut.nodes.length ? union(placedNodes(laidOut).map(boxOf)) : { minX: 0, maxY: 0 }
  return withNotes(
    laidOut,
    (model.annotations ?? []).map((note, at) => ({
      ...note,
      position: snapped({
        x: minX + 110 + at * (COLUMN + 20),
        y: maxY + ROW / 2 + noteShape(note.text).height / 2,
      }),
    })),
  )
}
