// What is already drawn, and what it would cost to draw one more stretch of route through it.
import RBush from 'rbush'
import type { Position, Route } from '../model/schema.js'
import { boxAround, boxOf, LABEL_SIZE, spanning, type Box, type Placed } from './geometry.js'

interface Obstacle extends Box {
  id: string
}

interface Stretch extends Box {
  route: Route
  isLevel: boolean
  direction: number
}

/** In pixels of detour that each is worth avoiding. */
const COST = { node: 3000, confusion: 1500, label: 600, crossing: 90 }
/** Lines nearer than this read as one. */
const APART = 9
/** Siblings that share an upright line make a drawing calmer. A long level one would hide where each goes. */
const SHARING_DISCOUNT = { upright: 0.45, level: -0.2 }
/** Of a node's box, a label may cover this much at each side, where there is only its port. */
const PORT_MARGIN = 8
const SEARCH_EFFORT = 10

function stretchOf(route: Route, a: Position, b: Position): Stretch {
  const { minX, minY, maxX, maxY } = spanning(a, b)
  return { minX, minY, maxX, maxY, route, isLevel: a.y === b.y, direction: Math.sign(b.x - a.x + b.y - a.y) }
}

interface Drawn {
  route: Route
  points: Position[]
}

const stretchesOf = ({ route, points }: Drawn) =>
  points.slice(1).map((to, at) => stretchOf(route, points[at], to))
const areSiblings = (a: Route, b: Route) => a.from === b.from || a.to === b.to

export class TrafficMap {
  /** How many stretches have been weighed so far, which is what routing costs. */
  effort = 0

  private readonly nodes = new RBush<Obstacle>()
  private readonly stretches = new RBush<Stretch>()
  private readonly stretchesByRoute = new Map<Route, Stretch[]>()
  private readonly labels = new RBush<Box>()
  private readonly labelsByRoute = new Map<Route, Box>()

  constructor(nodes: Placed[]) {
    this.nodes.load(nodes.map((node) => ({ ...boxOf(node), id: node.id })))
  }

  add(paths: Drawn[]): void {
    for (const path of paths) this.stretchesByRoute.set(path.route, stretchesOf(path))
    this.stretches.load(paths.flatMap(({ route }) => this.stretchesByRoute.get(route) ?? []))
  }

  remove(route: Route): void {
    for (const stretch of this.stretchesByRoute.get(route) ?? []) this.stretches.remove(stretch)
  }

  addLabel({ route, label }: { route: Route; label: Position }): void {
    const box = boxAround(label, LABEL_SIZE)
    this.labelsByRoute.set(route, box)
    this.labels.insert(box)
  }

  removeLabel(route: Route): void {
    const box = this.labelsByRoute.get(route)
    if (box) this.labels.remove(box)
    this.labelsByRoute.delete(route)
  }

  nodesIn(box: Box): Box[] {
    return this.nodes.search(box)
  }

  hasNodeIn(box: Box): boolean {
    return this.nodes.collides(box)
  }

  /** The other routes that pass under a route's label. */
  routesOver({ route, label }: { route: Route; label: Position }): Route[] {
    return this.stretches
      .search(boxAround(label, LABEL_SIZE))
      .flatMap((other) => (other.route === route ? [] : other.route))
  }

  /** How bad it would be to put a route's label here. Covering another label is the worst. */
  clashesIn(box: Box, route: Route): number {
    const lines = this.stretches.search(box).filter((stretch) => stretch.route !== route).length
    const inner = { ...box, minX: box.minX + PORT_MARGIN, maxX: box.maxX - PORT_MARGIN }
    this.effort += SEARCH_EFFORT
    return 5 * this.labels.search(box).length + 2 * this.nodes.search(inner).length + Math.min(2, lines)
  }

  /** Whether it runs along a route with which it shares no end. */
  isConfusing(path: Drawn): boolean {
    return stretchesOf(path).some((mine) =>
      this.stretches
        .search(spanning({ x: mine.minX, y: mine.minY }, { x: mine.maxX, y: mine.maxY }, APART))
        .some((other) => other.isLevel === mine.isLevel && !areSiblings(other.route, path.route)),
    )
  }

  /** Where its level lines cross other routes. */
  crossingsOf(path: Drawn): Position[] {
    return stretchesOf(path).flatMap((mine) => {
      if (!mine.isLevel) return []
      const across = this.stretches
        .search(mine)
        .filter(
          ({ minX, minY, maxY }) =>
            minY < mine.minY && mine.minY < maxY && mine.minX < minX && minX < mine.maxX,
        )
      return [...new Set(across.map(({ minX }) => minX))].map((x) => ({ x, y: mine.minY }))
    })
  }

  /** `own` are the nodes that this stretch starts or ends in. */
  cost(route: Route, a: Position, b: Position, ...own: string[]): number {
    const mine = stretchOf(route, a, b)
    const length = mine.maxX - mine.minX + mine.maxY - mine.minY
    let [cost, shared] = [length, 0]
    for (const { id } of this.nodes.search(spanning(a, b, 2))) if (!own.includes(id)) cost += COST.node
    if (this.labelsByRoute.size) cost += COST.label * this.labels.search(mine).length
    const others = this.stretches.search(spanning(a, b, APART))
    this.effort += others.length + SEARCH_EFFORT
    for (const other of others) {
      const isSibling = areSiblings(other.route, route)
      if (other.isLevel !== mine.isLevel) {
        if (!isSibling) cost += COST.crossing
        continue
      }
      const common = mine.isLevel
        ? Math.min(mine.maxX, other.maxX) - Math.max(mine.minX, other.minX)
        : Math.min(mine.maxY, other.maxY) - Math.max(mine.minY, other.minY)
      const isInLine = mine.isLevel ? other.minY === mine.minY : other.minX === mine.minX
      if (isSibling && isInLine && other.direction === mine.direction) shared = Math.max(shared, common)
      else if (!isSibling || common > 0) cost += COST.confusion
    }
    return cost - SHARING_DISCOUNT[mine.isLevel ? 'level' : 'upright'] * shared
  }
}
