// Lays a network out in columns, left to right, as large as it can be shown on a canvas of the usual shape.
// Dagre ranks and orders the nodes. Columns are then as far apart as their routes need, and a long drawing wraps like text.
import { Graph, layout } from '@dagrejs/dagre'
import { sumOf } from '../base/sums.js'
import type { ModelNode, Position, Route } from '../model/schema.js'
import { LABEL_SIZE, NODE_SIZES, snapped, TRACK, type Size } from './geometry.js'

export const ROW = 160
/** Between columns: with no route turning there, and beside the tracks of those that do. */
const GAP = { least: 40, beside: 22 }
const BETWEEN_BANDS = 60
/** A drawing that fits at this zoom is left in its plain form, and another form must gain this much. */
const LARGE_ENOUGH = 0.6
const WORTH_IT = 1.15
/** With no more nodes than this, returns easily go around the outside. */
const FEW = 10
const SQUEEZE = 0.65
/** Squeezed rows lie on multiples of this, so that more routes stay straight. */
const LEVEL = ROW / 2
/** Routes that turn alone can share a track, unless they cross. */
const MAX_LONE_TRACKS = 2
const MAX_STAGGER = 4
const MIN_STAGGERED = 6

export interface Link extends Pick<Route, 'from' | 'to'> {
  /** It goes around the drawing instead of shaping it. */
  isReturn: boolean
}

type Column = { node: ModelNode; y: number }[]
/** By node: the columns that are skipped on either side of it. */
type Delays = Map<string, { before: number; after: number }>
type Positions = Map<string, Position>

/** `lanes` are returns to leave a way open for. */
function columnsOf(
  nodes: ModelNode[],
  links: Link[],
  delays: Delays = new Map(),
  lanes: Link[] = [],
): Column[] {
  const graph = new Graph()
  graph.setGraph({ rankdir: 'LR', nodesep: ROW - NODE_SIZES.queue.height, edgesep: 8 })
  for (const { id } of nodes) graph.setNode(id, { width: 1, height: NODE_SIZES.queue.height })
  for (const { from, to, isReturn } of links)
    if (!isReturn)
      graph.setEdge(from, to, { minlen: 1 + (delays.get(to)?.before ?? 0) + (delays.get(from)?.after ?? 0) })
  for (const { from, to } of lanes) graph.setEdge(to, from, { weight: 0.1 })
  layout(graph)
  const columns = new Map<number, Column>()
  for (const node of nodes) {
    const { x, y } = graph.node(node.id) as Position
    columns.set(x, [...(columns.get(x) ?? []), { node, y }])
  }
  return [...columns].sort(([a], [b]) => a - b).map(([, column]) => column.sort((a, b) => a.y - b.y))
}

/** Room for a label, and a track for each node at which routes part or meet. */
function gapsBetween(columns: Column[], links: Link[]): number[] {
  const levels = new Map(columns.flat().map(({ node, y }) => [node.id, y]))
  const turns = ({ from, to, isReturn }: Link) => isReturn || levels.get(from) !== levels.get(to)
  const endsIn = (column: Column | undefined, end: 'from' | 'to') =>
    (column ?? []).map(({ node }) => links.filter((link) => link[end] === node.id))
  return columns.map((column, at) => {
    const [leaving, coming] = [endsIn(column, 'from'), endsIn(columns.at(at + 1), 'to')]
    const trunks = [...leaving, ...coming].filter((ends) => ends.length > 1 && ends.some(turns))
    const others = new Set(
      [...leaving, ...coming].flat().filter((link) => turns(link) && !trunks.flat().includes(link)),
    )
    const tracks = trunks.length + Math.min(MAX_LONE_TRACKS, others.size)
    const label = leaving.some((ends) => ends.length > 1) ? LABEL_SIZE.width : 0
    return Math.max(GAP.least, GAP.beside + label + TRACK * tracks)
  })
}

function inBands(columns: Column[], gaps: number[], bands: number, cutCosts: number[]): Positions {
  const widths = columns.map((column) => Math.max(...column.map(({ node }) => NODE_SIZES[node.kind].width)))
  const positions: Positions = new Map()
  for (let [first, top, left] = [0, 0, bands]; first < columns.length; left--) {
    // A band ends near its even share, where the fewest routes are cut.
    const even = first + Math.ceil((columns.length - first) / left)
    const [last] =
      left === 1
        ? [even]
        : [even, even + 1, even - 1].filter((at) => at > first).sort((a, b) => cutCosts[a] - cutCosts[b] || 0)
    const band = columns.slice(first, last)
    const levels = band.flat().map(({ y }) => y)
    let x = 0
    band.forEach((column, at) => {
      for (const { node, y } of column)
        positions.set(node.id, snapped({ x: x + widths[first + at] / 2, y: top + y - Math.min(...levels) }))
      x += widths[first + at] + gaps[first + at]
    })
    top += Math.max(...levels) - Math.min(...levels) + ROW + BETWEEN_BANDS
    first = last
  }
  return positions
}

function zoomOf(positions: Positions, frame: Size): number {
  const spanOf = (axis: 'x' | 'y') => {
    const values = [...positions.values()].map((position) => position[axis])
    return Math.max(...values) - Math.min(...values) + ROW
  }
  return Math.min(frame.width / spanOf('x'), frame.height / spanOf('y'))
}

/** Draws the rows together by `factor`, and then parts those that have come too close, about their common middle. */
function squeezed(columns: Column[], factor: number): Column[] {
  return columns.map((column) => {
    const runs: { top: number; count: number }[] = []
    for (const { y } of column) {
      let run = { top: factor * y, count: 1 }
      for (let above = runs.at(-1); above && above.top + above.count * ROW > run.top; above = runs.at(-1)) {
        const count = above.count + run.count
        run = { top: (above.count * above.top + run.count * (run.top - above.count * ROW)) / count, count }
        runs.pop()
      }
      runs.push(run)
    }
    const levels = runs.flatMap(({ top, count }) =>
      Array.from({ length: count }, (_, at) => Math.round(top / LEVEL) * LEVEL + at * ROW),
    )
    return column.map(({ node }, at) => ({ node, y: levels[at] }))
  })
}

/** Spreads each crowded column over several, whose nodes lie between each other's routes. */
function staggered(columns: Column[], count: number): Delays {
  const tallest = Math.max(...columns.map(({ length }) => length))
  return new Map(
    columns.flatMap((column) => {
      const parts = Math.ceil((count * column.length) / tallest)
      return column.map(
        ({ node }, at) => [node.id, { before: at % parts, after: parts - 1 - (at % parts) }] as const,
      )
    }),
  )
}

export function inLayers(nodes: ModelNode[], links: Link[], frame: Size): Positions {
  let best = { positions: new Map() as Positions, zoom: 0 }
  const consider = (columns: Column[]) => {
    const gaps = gapsBetween(columns, links)
    const places = new Map(columns.flatMap((column, at) => column.map(({ node }) => [node.id, at] as const)))
    const cutCosts = columns.map((_, at) =>
      sumOf(links.map(({ from, to }) => Number((places.get(from) ?? 0) < at !== (places.get(to) ?? 0) < at))),
    )
    for (let bands = 1; bands <= Math.max(1, columns.length / 3) && best.zoom < LARGE_ENOUGH; bands++) {
      const positions = inBands(columns, gaps, bands, cutCosts)
      const zoom = zoomOf(positions, frame)
      if (zoom > WORTH_IT * best.zoom) best = { positions, zoom }
    }
  }
  const first = columnsOf(nodes, links)
  const placeOf = (id: string) => first.findIndex((column) => column.some(({ node }) => node.id === id))
  const lanes = links.filter(({ from, to, isReturn }) => isReturn && placeOf(to) < placeOf(from))
  const plain = lanes.length && nodes.length > FEW ? columnsOf(nodes, links, undefined, lanes) : first
  consider(plain)
  consider(squeezed(plain, SQUEEZE))
  const tallest = Math.max(...plain.map(({ length }) => length))
  const isTooTall = tallest >= MIN_STAGGERED && tallest > plain.length
  for (let count = 2; isTooTall && count <= MAX_STAGGER; count++)
    consider(columnsOf(nodes, links, staggered(plain, count)))
  return best.positions
}
