// What the exact solution of a separable closed network would cost.
import { sumOf } from '../../base/sums.js'
import type { Network } from '../../network/network.js'
import { isSingleServer, settlesAt } from '../../network/station.js'
import { latticeSize } from './lattice.js'
import { subnetworkOf, type Subnetwork } from './subnetwork.js'

/** Steps of an inner loop: about a quarter of a second's worth, and about half a minute's. */
export const WORK = { quick: 1e8, most: 1.5e10 }
/** Numbers held at once. */
const MAX_MEMORY = 5e7

export function convolutionWork({ populations, queues }: Subnetwork, wantedCount: number): number {
  const [size, total] = [latticeSize(populations), sumOf(populations)]
  const depth = Math.log2(wantedCount) + 1
  const passes =
    sumOf(queues.map((queue) => Math.min(settlesAt(queue), total + 1) + 1)) * depth + 3 * wantedCount
  return size * (depth + 3) > MAX_MEMORY ? Infinity : 2 * size * populations.length * passes
}

/** What an exact solution would cost, in steps. */
export function exactWork(network: Network, openLoads: Float64Array): number {
  const subnetwork = subnetworkOf(network)
  const { populations, queues } = subnetwork
  const total = sumOf(populations)
  const pools = queues.filter((queue) => !isSingleServer(queue))
  const sharing = sumOf(
    pools.map((pool) =>
      openLoads[pool.k] > 0 ? 20 * settlesAt(pool) * Math.min(settlesAt(pool), total) : 0,
    ),
  )
  if (populations.length === 1) {
    const uneven = pools.filter(({ k, speedups }) => speedups ?? openLoads[k] > 0)
    // One class is otherwise solved exactly at any size.
    return (
      sharing +
      (total *
        sumOf(uneven.map((pool) => Math.min(settlesAt(pool), total))) *
        (Math.log2(pools.length + 1) + 1)) /
        4
    )
  }
  if (pools.length) return sharing + convolutionWork(subnetwork, queues.length)
  const size = latticeSize(populations)
  const memory = (size / (Math.max(...populations) + 1)) * queues.length
  return memory > MAX_MEMORY ? Infinity : size * populations.length * (queues.length + 2)
}
