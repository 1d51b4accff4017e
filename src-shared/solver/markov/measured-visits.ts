// Under shortest-queue routing the visit ratios are only a guess until the chain has been solved.
import { uses } from '../../network/features.js'
import type { Network } from '../../network/network.js'
import { boundsOf } from '../../results/bounds.js'
import type { Result } from '../../results/result.js'
import type { ChainSolution } from './chain.js'

/** The network with the visits, for one completion, that its jobs really make. */
export function withMeasuredVisits(network: Network, { chain, throughputs }: ChainSolution): Network {
  if (!uses(network, 'shortestQueue')) return network
  const workloads = network.workloads.map((workload, c) => {
    if (throughputs[c] === 0) return workload
    const visits = chain.flows[c].map((flow) => flow / throughputs[c])
    return { ...workload, visits, demand: visits.map((count, k) => count * workload.service[k]) }
  })
  return { ...network, workloads }
}

/** Bounds that rest on measured visits can claim too much. `network` has the visits that its routes give. */
export function widenBounds(result: Result, network: Network, { chain }: ChainSolution): void {
  network.workloads.forEach((workload, c) => {
    const { bounds, responseTime } = result.classes[workload.id]
    // The split among the shortest queues shifts with the load, so today's does not limit what they could carry.
    if (uses(network, 'shortestQueue') && workload.isOpen && bounds.throughputMax !== null)
      bounds.throughputMax = Math.max(bounds.throughputMax, boundsOf(network, workload).throughputMax ?? 0)
    // The jobs that are not dropped may be those that had the shorter services.
    if (chain.isTagged[c] && responseTime !== null && bounds.responseTimeMin !== null)
      bounds.responseTimeMin = Math.min(bounds.responseTimeMin, responseTime)
  })
}
