// What is already drawn, and what it would cost to draw one more stretch of route through it.
import RBush from 'rbush'
import type { Position, Route } from '../model/schema.js'
import { boxOf, spanning, type Box, type Placed } from './geometry.js'

interface Obstacle extends Box {
  id: string
}

interface Stretch extends Box {
  route: Route
  isLevel: boolean
  direction: number
}

/** In pixels of detour that each is worth avoiding. */
const COST = { node: 3000, confusion: 700, crossing: 90 }
/** Lines nearer than this read as one. */
const APART = 9
/** Sharing a line with a sibling makes a drawing calmer, so it is cheaper than its length. */
const SHARING_DISCOUNT = 0.45
const SEARCH_EFFORT = 10

function stretchOf(route: Route, a: Position, b: Position): Stretch {
  const { minX, minY, maxX, maxY } = spanning(a, b)
  return { minX, minY, maxX, maxY, route, isLevel: a.y === b.y, direction: Math.sign(b.x - a.x + b.y - a.y) }
}

export class TrafficMap {
  /** How many stretches have been weighed so far, which is what routing costs. */
  effort = 0

  private readonly nodes = new RBush<Obstacle>()
  private readonly stretches = new RBush<Stretch>()

  constructor(nodes: Placed[]) {
    this.nodes.load(nodes.map((node) => ({ ...boxOf(node), id: node.id })))
  }

  add(paths: { route: Route; points: Position[] }[]): void {
    this.stretches.load(
      paths.flatMap(({ route, points }) => points.slice(1).map((to, at) => stretchOf(route, points[at], to))),
    )
  }

  remove(route: Route): void {
    for (const stretch of this.stretches.all()) if (stretch.route === route) this.stretches.remove(stretch)
  }

  nodesIn(box: Box): Box[] {
    return this.nodes.search(box)
  }

  othersIn(box: Box, route: Route): number {
    return this.stretches.search(box).filter((stretch) => stretch.route !== route).length
  }

  /** `own` are the nodes that this stretch starts or ends in. */
  cost(route: Route, a: Position, b: Position, ...own: string[]): number {
    const mine = stretchOf(route, a, b)
    const length = mine.maxX - mine.minX + mine.maxY - mine.minY
    let [cost, shared] = [length, 0]
    for (const { id } of this.nodes.search(spanning(a, b, 2))) if (!own.includes(id)) cost += COST.node
    const others = this.stretches.search(spanning(a, b, APART))
    this.effort += others.length + SEARCH_EFFORT
    for (const other of others) {
      const isSibling = other.route.from === route.from || other.route.to === route.to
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
    return cost - SHARING_DISCOUNT * shared
  }
}
