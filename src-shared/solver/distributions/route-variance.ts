// The variance that routes alone give to a job's time, were every visit to take its mean. Cost: O(routes).
import type { Network, Workload } from '../../network/network.js'

const SWEEPS = 6

/** A station is entered with the chance V, or else repeated a geometric number of times. */
function varianceByVisits({ visits }: Workload, means: Float64Array): number {
  return visits.reduce((sum, count, k) => sum + count * Math.abs(count - 1) * means[k] ** 2, 0)
}

/** Lists the routes in use by one of their ends: those of node n are `first[n]`, then each one's `next`. */
function listedBy(ends: ArrayLike<number>, flows: Float64Array, nodeCount: number) {
  const [first, next] = [new Int32Array(nodeCount).fill(-1), new Int32Array(flows.length)]
  for (let r = 0; r < flows.length; r++) {
    if (!(flows[r] > 0)) continue
    next[r] = first[ends[r]]
    first[ends[r]] = r
  }
  return { first, next }
}

/** Reverse postorder: each node comes after all that lead to it, but for the routes that close a loop. */
function downstreamOrder(
  starts: Float64Array,
  from: ArrayLike<number>,
  to: ArrayLike<number>,
  flows: Float64Array,
) {
  const { first, next } = listedBy(from, flows, starts.length)
  const [isSeen, order, stack] = [new Uint8Array(starts.length), [] as number[], [] as number[]]
  for (let n = 0; n < starts.length; n++) if (starts[n] > 0) stack.push(n)
  while (stack.length) {
    const node = stack[stack.length - 1]
    const r = first[node]
    if (r < 0) {
      order.push(node)
      stack.pop()
      continue
    }
    first[node] = next[r]
    if (isSeen[to[r]] || starts[to[r]] > 0) continue
    isSeen[to[r]] = 1
    stack.push(to[r])
  }
  return order.reverse()
}

interface Graph {
  order: number[]
  from: ArrayLike<number>
  flows: Float64Array
  /** The routes into each node. */
  first: Int32Array
  next: Int32Array
}

/** `done` is by node: e + its own mean, or −1 until the first sweep gets there. Says whether it met one of those. */
function sweep({ order, from, flows, first, next }: Graph, stay: Float64Array, done: Float64Array): boolean {
  let hasLoop = false
  for (const node of order) {
    let total = 0
    let flow = 0
    for (let r = first[node]; r >= 0; r = next[r]) {
      const time = done[from[r]]
      if (time < 0) hasLoop = true
      else {
        total += flows[r] * time
        flow += flows[r]
      }
    }
    done[node] = (flow > 0 ? total / flow : 0) + stay[node]
  }
  return hasLoop
}

/** Jobs that leave have spent the mean, which is known. */
function rescale(done: Float64Array, stay: Float64Array, leaving: Float64Array, mean: number): void {
  let spent = 0
  for (let n = 0; n < done.length; n++) spent += leaving[n] * done[n]
  if (!(spent > 0)) return
  for (let n = 0; n < done.length; n++) done[n] = stay[n] + Math.max(0, done[n] - stay[n]) * (mean / spent)
}

/**
 * With e(j) the mean time that a job has spent on reaching node j, the variance is the sum over routes of
 * flow(i, j)·(e(i) + mean(i) − e(j))², the ends counted as one node. No term is negative, so a rough e does little
 * harm: it gets a fixed number of Gauss-Seidel sweeps, of which the first is exact if there is no loop.
 */
export function routeVariance({ stations }: Network, workload: Workload, means: Float64Array): number {
  if (!workload.path) return varianceByVisits(workload, means)
  const { starts, visits, routing } = workload.path
  const { from, to, share } = routing
  const flows = new Float64Array(share.length)
  const [stay, leaving] = [new Float64Array(starts.length), visits.slice()]
  for (let r = 0; r < flows.length; r++) {
    if (starts[to[r]] > 0) continue
    flows[r] = visits[from[r]] * share[r]
    leaving[from[r]] -= flows[r]
  }
  for (let n = 0; n < leaving.length; n++) if (leaving[n] < 1e-12 * visits[n]) leaving[n] = 0
  let mean = 0
  for (let k = 0; k < stations.length; k++) {
    stay[stations[k].nodeIndex] = means[k]
    mean += workload.visits[k] * means[k]
  }
  const graph = {
    order: downstreamOrder(starts, from, to, flows),
    from,
    flows,
    ...listedBy(to, flows, starts.length),
  }
  const done = new Float64Array(starts.length).fill(-1)
  if (sweep(graph, stay, done))
    for (let count = 1; count < SWEEPS; count++) {
      rescale(done, stay, leaving, mean)
      sweep(graph, stay, done)
    }
  let variance = 0
  for (let n = 0; n < done.length; n++) variance += leaving[n] * (done[n] - mean) ** 2
  for (let r = 0; r < flows.length; r++)
    variance += flows[r] * (done[from[r]] - done[to[r]] + stay[to[r]]) ** 2
  return variance
}
