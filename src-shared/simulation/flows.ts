// Sums along a class's routes, over one job's journey or one cycle of a closed job. They only steer the statistics, so
// a loop that has not settled after so many Gauss-Seidel sweeps may be left short.
import type { Network, Workload } from '../network/network.js'
import { routingGraphOf, type Link, type RoutingGraph } from '../network/routing-graph.js'

const MAX_SWEEPS = 200
const SETTLED = 1e-6

/** The links of each place in `order`, one place after another, in arrays that are quick to sweep. */
interface Sweep {
  order: Int32Array
  /** By position in the order: where its links end. */
  ends: Int32Array
  others: Int32Array
  shares: Float64Array
}

function sweepOf(byPlace: Link[][], end: 'from' | 'to', order: number[]): Sweep {
  const links = order.flatMap((place) => byPlace[place])
  const ends = Int32Array.from(order, (place) => byPlace[place].length)
  for (let at = 1; at < ends.length; at++) ends[at] += ends[at - 1]
  return {
    order: Int32Array.from(order),
    ends,
    others: Int32Array.from(links, (link) => link[end]),
    shares: Float64Array.from(links, ({ share }) => share),
  }
}

/** Solves x(p) = own(p) + Σ share · x(q), over the links of p. */
function accumulate(own: Float64Array, { order, ends, others, shares }: Sweep): Float64Array {
  const sums = own.slice()
  for (let sweep = 0, isMoving = true; isMoving && sweep < MAX_SWEEPS; sweep++) {
    isMoving = false
    for (let at = 0, link = 0; at < order.length; at++) {
      const place = order[at]
      let sum = own[place]
      for (; link < ends[at]; link++) sum += shares[link] * sums[others[link]]
      if (Math.abs(sum - sums[place]) > SETTLED * Math.abs(sum)) isMoving = true
      sums[place] = sum
    }
  }
  return sums
}

export class Flows {
  readonly starts: RoutingGraph['starts']
  /** By place: the ways out. */
  readonly ways: Link[][]
  /** The places that jobs reach, each after all that it leads to, as far as loops allow. */
  readonly downstreamFirst: number[] = []
  /** By place, without the links that end a closed job's cycle. */
  private readonly onward: Link[][]
  private readonly downstream: Sweep
  private readonly upstream: Sweep

  constructor(network: Network, workload: Workload) {
    const { starts, links } = routingGraphOf(network, workload)
    const lists = () => Array.from(starts, (): Link[] => [])
    this.starts = starts
    this.ways = lists()
    this.onward = lists()
    const inward = lists()
    for (const link of links) {
      this.ways[link.from].push(link)
      if (!workload.isOpen && starts[link.to] > 0) continue
      this.onward[link.from].push(link)
      inward[link.to].push(link)
    }
    this.orderPlaces()
    this.downstream = sweepOf(inward, 'from', this.downstreamFirst.toReversed())
    this.upstream = sweepOf(this.onward, 'to', this.downstreamFirst)
  }

  /** Depth first, without recursion, since a line may be thousands of stations long. */
  private orderPlaces(): void {
    const stack = [...this.starts.keys()].filter((place) => this.starts[place] > 0)
    const seen = new Set(stack)
    const tried = new Int32Array(this.starts.length)
    while (stack.length) {
      const place = stack[stack.length - 1]
      const next = this.onward[place].at(tried[place]++)?.to
      if (next === undefined) {
        this.downstreamFirst.push(place)
        stack.pop()
      } else if (!seen.has(next)) {
        seen.add(next)
        stack.push(next)
      }
    }
  }

  /** By place: the passes that follow from so many jobs being put at each place. */
  passesFrom(jobs: Float64Array): Float64Array {
    return accumulate(jobs, this.downstream)
  }

  /** By place: the mean number of times that a job there has yet to pass `target`, this time included. */
  passesAhead(target: number): Float64Array {
    const own = new Float64Array(this.starts.length)
    own[target] = 1
    return accumulate(own, this.upstream)
  }
}
