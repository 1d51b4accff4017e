// The chance that a job of one class takes each route, with the unstated ones filled in.
import { indexNodes, type NodeIndex } from './checks.js'
import { capacityOf, own, ruleOf, serviceOf } from './lookup.js'
import { isNearOne, ROUNDING } from './ranges.js'
import type { JobClass, Model, ModelNode, Route } from './schema.js'

export { isNearOne, ROUNDING }

/** The routes by node index; -1 stands for a node that does not exist. */
export interface Wiring {
  from: Int32Array
  to: Int32Array
}

export interface Shares {
  /** By route. Normalised where the sum is near enough to 1. */
  ofRoute: Float64Array
  /** By node: the sum of its routes' shares before normalising. */
  sumAt: Float64Array
}

export function wire(model: Model, index: NodeIndex = indexNodes(model)): Wiring {
  const from = new Int32Array(model.routes.length)
  const to = new Int32Array(model.routes.length)
  model.routes.forEach((route, at) => {
    from[at] = index.get(route.from) ?? -1
    to[at] = index.get(route.to) ?? -1
  })
  return { from, to }
}

/** A class that `probabilityByClass` leaves out does not take the route. */
export function statedShare(route: Route, classId: string): number | undefined {
  if (!route.probabilityByClass) return route.probability
  return own(route.probabilityByClass, classId) ?? route.probability ?? 0
}

/** The most visits of a class that a node can complete in a second. */
function topRate(node: ModelNode, classId: string): number {
  if (node.kind !== 'queue') return Infinity
  return (
    ((node.speedups?.slice(0, capacityOf(node)).at(-1) ?? node.servers ?? 1) * (node.speed ?? 1)) /
    (serviceOf(node, classId)?.mean ?? 0)
  )
}

/** Under load, choosing the shortest queue sends each queue jobs as fast as it can do them. */
function followRates({ nodes }: Model, classId: string, { from, to }: Wiring, shares: Float64Array): void {
  nodes.forEach((node, n) => {
    if (ruleOf(node) !== 'shortest-queue') return
    const ways = [...shares.keys()].filter((r) => from[r] === n && shares[r] > 0)
    const rates = ways.map((r) => topRate(nodes[to[r]], classId))
    const total = rates.reduce((sum, rate) => sum + rate, 0)
    if (total < Infinity && rates.every((rate) => rate > 0))
      ways.forEach((r, at) => (shares[r] = rates[at] / total))
  })
}

export function sharesOf(model: Model, jobClass: JobClass, { from, to }: Wiring = wire(model)): Shares {
  const { nodes, routes } = model
  const ofRoute = new Float64Array(routes.length)
  const sumAt = new Float64Array(nodes.length)
  const sharers = new Int32Array(nodes.length)
  // The background tasks of a closed class do end at a sink.
  const hasBackground = jobClass.kind === 'closed' && routes.some(({ background }) => background)
  const endsTasks = (r: number) => hasBackground && from.every((n, other) => n !== from[r] || other === r)
  const isSharer = new Uint8Array(routes.length)

  for (let r = 0; r < routes.length; r++) {
    if (from[r] < 0 || to[r] < 0) continue
    const node = nodes[from[r]]
    if (node.kind === 'fork') {
      // A task goes down every route.
      ofRoute[r] = 1
      sumAt[from[r]] = 1
      continue
    }
    const stated = statedShare(routes[r], jobClass.id)
    const takesTurns = ruleOf(node) !== 'probability'
    if (stated === undefined || (takesTurns && stated > 0)) {
      if (jobClass.kind === 'closed' && nodes[to[r]].kind === 'sink' && !endsTasks(r)) continue
      isSharer[r] = 1
      sharers[from[r]]++
    } else {
      ofRoute[r] = stated
      sumAt[from[r]] += stated
    }
  }
  for (let r = 0; r < routes.length; r++) {
    if (from[r] < 0) continue
    const stated = sumAt[from[r]]
    const isLeftOver = sharers[from[r]] > 0 && stated < 1 - ROUNDING
    if (isLeftOver && isSharer[r]) ofRoute[r] = (1 - stated) / sharers[from[r]]
    else if (!isLeftOver && isNearOne(stated)) ofRoute[r] /= stated
  }
  for (let n = 0; n < nodes.length; n++) if (sharers[n] > 0 && sumAt[n] < 1) sumAt[n] = 1
  followRates(model, jobClass.id, { from, to }, ofRoute)
  return { ofRoute, sumAt }
}
