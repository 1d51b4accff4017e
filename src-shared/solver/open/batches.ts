// M[X]/G/1 in order of arrival. A batch waits as one long job would in M/G/1, and a job then waits for those before it
// in its batch, of which there are E[X(X − 1)]/2E[X] on average.
import { sumOf } from '../../base/sums.js'
import { batchMoments, jobRateOf, sourcesOf } from '../../model/lookup.js'
import type { SourceNode } from '../../model/schema.js'
import { mixAt, serviceScv } from '../../network/mix.js'
import type { Network } from '../../network/network.js'
import { isSingleServer } from '../../network/station.js'
import type { StationSolution } from '../solution.js'

/** `batches` are the sources whose batches all come straight to the station. */
export function batchTerms(network: Network, k: number, batches: SourceNode[]) {
  const { model, workloads } = network
  const flows = workloads.map(({ load, visits }) => load * visits[k])
  const mix = mixAt(network, k, (c) => flows[c])
  const perJob = (c: number, valueOf: (mean: number, square: number) => number) => {
    const own = sourcesOf(model, workloads[c].id).filter((source) => batches.includes(source))
    return (
      flows[c] && sumOf(own.map((source) => jobRateOf(source) * valueOf(...batchMoments(source)))) / flows[c]
    )
  }
  const ahead = workloads.map((_, c) => perJob(c, (mean, square) => (square / mean - 1) / 2))
  const followers = workloads.map((_, c) => perJob(c, (mean) => 1 - 1 / mean))
  // V = (λE[S²]/2 + Σ λ·ahead·S²)/(1 − ρ)
  const residual = (mix.load * mix.service * (1 + serviceScv(mix))) / 2
  const ofMates = sumOf(workloads.map(({ service }, c) => flows[c] * ahead[c] * service[k] ** 2))
  return { mix, flows, ahead, followers, work: (residual + ofMates) / (1 - mix.load) }
}

/** Undefined where no formula fits. */
export function solveBatches(
  network: Network,
  k: number,
  batches: SourceNode[],
): StationSolution | undefined {
  const { stations, workloads } = network
  const station = stations[k]
  if (!isSingleServer(station) || station.capacity < Infinity || station.discipline !== 'fcfs')
    return undefined
  const { mix, flows, ahead, followers, work } = batchTerms(network, k, batches)
  if (!(mix.load > 0)) return undefined
  const byClass = workloads.map(({ service }, c) => ({
    waitingTime: work + ahead[c] * service[k],
    waitProbability: mix.load + (1 - mix.load) * (service[k] > 0 ? followers[c] : 0),
  }))
  const meanOf = (field: keyof (typeof byClass)[number]) =>
    sumOf(byClass.map((visit, c) => flows[c] * visit[field])) / mix.rate
  return {
    utilization: mix.load,
    responseTimes: workloads.map(({ service }, c) => service[k] + byClass[c].waitingTime),
    waitingTime: meanOf('waitingTime'),
    lossProbability: 0,
    waitProbability: meanOf('waitProbability'),
    idleProbability: 1 - mix.load,
    byClass,
  }
}
