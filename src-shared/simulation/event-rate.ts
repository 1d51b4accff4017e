import { sumOf } from '../base/sums.js'
import type { Network, Workload } from '../network/network.js'
import { boundsOf } from '../results/bounds.js'

/** Roughly: a closed class counts at its bound. */
export const throughputOf = (network: Network, workload: Workload) =>
  workload.isOpen ? workload.load : (boundsOf(network, workload).throughputMax ?? 0)

/** Roughly how many events a simulated second holds, or 1 where nothing moves. */
export function eventRate(network: Network): number {
  const rates = network.workloads.map(
    (workload) => throughputOf(network, workload) * (1 + sumOf(workload.visits)),
  )
  return sumOf(rates) || 1
}
