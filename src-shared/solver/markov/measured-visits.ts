// Under shortest-queue routing the visit ratios are only a guess until the chain has been solved.
import { uses } from '../../network/features.js'
import type { Network } from '../../network/network.js'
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
