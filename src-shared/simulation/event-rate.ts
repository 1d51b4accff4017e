import { sumOf } from '../base/sums.js'
import type { Network, Workload } from '../network/network.js'
import { closedBounds, demandTotals } from '../results/bounds.js'

/** Roughly: a closed class counts at its bound. */
export function throughputOf(network: Network, workload: Workload): number {
  const { isOpen, load, chain } = workload
  if (isOpen) return load
  const peers = chain?.classes.map((c) => network.workloads[c]) ?? [workload]
  const demand = workload.demand.map((_, k) => sumOf(peers.map((peer) => peer.demand[k])))
  return closedBounds(demandTotals(network, { ...workload, demand }), load).throughputMax ?? 0
}

/** Roughly how many events a simulated second holds, or 1 where nothing moves. */
export function eventRate(network: Network): number {
  const rates = network.workloads.map(
    (workload) => throughputOf(network, workload) * (1 + sumOf(workload.visits)),
  )
  return sumOf(rates) || 1
}
