// Visit ratios: how often a job passes each node for one completion.
import { jobRateOf } from '../model/lookup.js'
import type { JobClass, Model } from '../model/schema.js'
import type { Routing } from './routing.js'
import { solveTraffic, type TrafficEquations } from './traffic/equations.js'

/** By node: the share of a class's jobs that start there, at its sources or its reference. */
export function startsOf({ nodes }: Model, jobClass: JobClass): Float64Array {
  const starts = new Float64Array(nodes.length)
  if (jobClass.kind === 'closed') {
    starts[nodes.findIndex((node) => node.id === jobClass.reference)] = 1
    return starts
  }
  const sources = nodes.flatMap((node, n) =>
    node.kind === 'source' && node.class === jobClass.id ? [{ n, rate: jobRateOf(node) }] : [],
  )
  const total = sources.reduce((sum, { rate }) => sum + rate, 0)
  for (const { n, rate } of sources) starts[n] = total > 0 ? rate / total : 1 / sources.length
  return starts
}

/** By node, for one start. A job ends at a sink or, if its class is closed, on its return to where it started. */
export function visitRatios({ nodes }: Model, routing: Routing, starts: Float64Array): Float64Array {
  const { from, to, share, reached } = routing
  const equations: TrafficEquations = {
    entry: starts,
    exit: Float64Array.from(nodes, (node, n) => (node.kind === 'sink' || !reached[n] ? 1 : 0)),
    from: [],
    to: [],
    chance: [],
  }
  for (let r = 0; r < share.length; r++) {
    if (!(share[r] > 0 && reached[from[r]])) continue
    if (starts[to[r]] > 0) equations.exit[from[r]] += share[r]
    else if (from[r] !== to[r]) {
      equations.from.push(from[r])
      equations.to.push(to[r])
      equations.chance.push(share[r])
    }
  }
  return solveTraffic(equations)
}
