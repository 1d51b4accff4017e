import { sumOf } from '../base/sums.js'
import type { Network } from '../network/network.js'
import { boundsOf } from '../results/bounds.js'

/** Roughly how many events a simulated second holds, or 1 where nothing moves. Closed classes count at their bound. */
export function eventRate(network: Network): number {
  const rates = network.workloads.map((workload) => {
    const throughput = workload.isOpen ? workload.load : (boundsOf(network, workload).throughputMax ?? 0)
    return throughput * workload.visits.reduce((sum, visits) => sum + visits, 1)
  })
  return sumOf(rates) || 1
}
