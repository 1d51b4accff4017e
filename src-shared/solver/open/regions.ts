// One region that every open job enters once, with nothing but delays outside it.
// If it drops jobs and is separable inside, the product form holds, cut off at its limit (Kelly's truncation):
// P(n₁, n₂, …) ∝ Π fₖ(nₖ) for Σ n ≤ limit, with fₖ(n) = loadₖⁿ / Π rateₖ(i). Cost: O(stations × limit²).
// If jobs wait for it and it holds one exponential delay, it is an M/M/m queue.
import { sumOf } from '../../base/sums.js'
import { isMemoryless, mixAt } from '../../network/mix.js'
import type { Network } from '../../network/network.js'
import type { Enclosure } from '../../network/regions.js'
import { routingGraphOf } from '../../network/routing-graph.js'
import { rateWith, type Station } from '../../network/station.js'
import { topologyOf } from '../../network/topology.js'
import type { RegionResult } from '../../results/result.js'
import { meanAbove, probabilityOfAtLeast } from '../birth-death.js'
import { passedDelay } from '../markov/figures.js'
import type { Solution, StationSolution, Wanted } from '../solution.js'
import { markovOccupancy } from './stations.js'

/** The stations inside the one region, if the network has this form. */
function stationsInside(network: Network): number[] | undefined {
  const { regions, stations, workloads } = network
  if (regions.length !== 1) return undefined
  const isInside = (place: number) => regions[0].places.includes(place)
  const entersOnce = workloads.every((workload) => {
    const entries = routingGraphOf(network, workload).links.filter(
      ({ from, to }) => !isInside(from) && isInside(to),
    )
    const count = sumOf(entries.map(({ from, share }) => share * (workload.path?.visits[from] ?? NaN)))
    return workload.load > 0 && Math.abs(count - 1) < 1e-12
  })
  const outside = [...topologyOf(network).below(regions[0].places)].filter((place) => !isInside(place))
  const comesBack = [...topologyOf(network).below(outside)].some(isInside)
  const inside = [...stations.keys()].filter((k) => isInside(stations[k].nodeIndex))
  const hasDelaysOutside = stations.every(
    ({ isDelay, isThink }, k) => !isThink && (isDelay || inside.includes(k)),
  )
  return entersOnce && !comesBack && hasDelaysOutside ? inside : undefined
}

const offeredAt = (network: Network, k: number) =>
  mixAt(network, k, (c) => network.workloads[c].load * network.workloads[c].visits[k])

// Weights are kept as logarithms, since they may span thousands of powers of ten.
function logSum(count: number, termAt: (at: number) => number): number {
  let [top, sum] = [-Infinity, 0]
  for (let at = 0; at < count; at++) top = Math.max(top, termAt(at))
  for (let at = 0; at < count && top > -Infinity; at++) sum += Math.exp(termAt(at) - top)
  return top + Math.log(sum)
}

const convolved = (a: Float64Array, b: Float64Array) => a.map((_, n) => logSum(n + 1, (i) => a[i] + b[n - i]))

function weightsOf(station: Station, load: number, limit: number): Float64Array {
  const weights = new Float64Array(limit + 1)
  for (let n = 1; n <= limit; n++) weights[n] = weights[n - 1] + Math.log(load / rateWith(station, n))
  return weights
}

function normalised(weights: Float64Array): Float64Array {
  const total = logSum(weights.length, (n) => weights[n])
  return weights.map((weight) => Math.exp(weight - total))
}

export const truncationWork = ({ regions, stations }: Network) =>
  regions[0].drops ? 30 * stations.length * regions[0].limit ** 2 : 0

/** By station: the probabilities of its jobs. `all` are those of the jobs in the region. */
function truncatedProductForm(network: Network, inside: number[], limit: number) {
  const own = inside.map((k) => weightsOf(network.stations[k], offeredAt(network, k).load, limit))
  const before = [new Float64Array(limit + 1).fill(-Infinity, 1)]
  for (const weights of own) before.push(convolved(before[before.length - 1], weights))
  // A row of ones adds up over the slots that stay free.
  let after: Float64Array = new Float64Array(limit + 1)
  const marginals = new Map<number, Float64Array>()
  for (let at = own.length - 1; at >= 0; at--) {
    const others = convolved(before[at], after)
    marginals.set(inside[at], normalised(own[at].map((weight, n) => weight + others[limit - n])))
    after = convolved(after, own[at])
  }
  return { marginals, all: normalised(before[own.length]) }
}

function solveDropping(
  network: Network,
  { id, limit }: Enclosure,
  inside: number[],
  wanted: Wanted,
): Solution {
  const { workloads } = network
  const { marginals, all } = truncatedProductForm(network, inside, limit)
  const [lossProbability, admitted] = [all[limit], sumOf(all.subarray(0, limit))]
  const upstream = topologyOf(network).above(network.regions[0].places)
  const carried = (k: number) =>
    upstream.has(network.stations[k].nodeIndex) && !inside.includes(k) ? 1 : admitted
  const survivors = workloads.map(({ load, visits }) => ({
    lossProbability,
    visits,
    flows: visits.map((count, k) => load * count * carried(k)),
  }))
  const stations = network.stations.map((station, k): StationSolution => {
    const head = marginals.get(k)
    const { load, rate } = offeredAt(network, k)
    if (!head || station.isDelay || load === 0)
      return passedDelay(
        network,
        k,
        survivors.map(({ flows }) => flows[k]),
      )
    const occupancy = { head, tailRatio: 0 }
    const stretch = meanAbove(occupancy, 0) / (load * admitted)
    return {
      utilization: station.speedups
        ? probabilityOfAtLeast(occupancy, 1)
        : Math.min(1, (load * admitted) / station.servers),
      responseTimes: workloads.map(({ service }) => service[k] * stretch),
      waitingTime: meanAbove(occupancy, Math.min(limit, station.servers)) / (rate * admitted),
      lossProbability: 0,
      idleProbability: head[0],
      occupancy: wanted(k) ? occupancy : undefined,
    }
  })
  const jobs = meanAbove({ head: all, tailRatio: 0 }, 0)
  const throughputs = workloads.map(({ load }) => load * admitted)
  const throughput = sumOf(throughputs)
  const region = { utilization: jobs / limit, throughput, jobs, waitingJobs: 0, waitingTime: 0 }
  const regions = { [id]: { ...region, responseTime: jobs / throughput, lossProbability } }
  return { throughputs, survivors, stations, regions }
}

/** Erlang's C formula, with the slots as the servers. */
function solveWaiting(network: Network, { id, limit }: Enclosure, inside: number[]): Solution | undefined {
  const { workloads } = network
  const [k] = inside
  const isPool =
    network.stations.length === 1 &&
    inside.length === 1 &&
    network.stations[k].isDelay &&
    isMemoryless(offeredAt(network, k)) &&
    workloads.every(
      ({ visits, jobClass }) => visits[k] === 1 && jobClass.priority === workloads[0].jobClass.priority,
    )
  if (!isPool) return undefined
  const { load, rate, service } = offeredAt(network, k)
  if (!(load > 0 && load < limit)) return undefined
  const waitProbability = probabilityOfAtLeast(
    markovOccupancy({ servers: limit, speedups: undefined }, load),
    limit,
  )
  const wait = service / (limit - load)
  const waitingTime = waitProbability * wait
  const mean = service + waitingTime
  const region: RegionResult = {
    utilization: load / limit,
    throughput: rate,
    jobs: load,
    waitingJobs: rate * waitingTime,
    waitingTime,
    responseTime: mean,
    lossProbability: 0,
  }
  const throughputs = workloads.map((workload) => workload.load)
  return {
    method: 'Erlang’s C formula',
    throughputs,
    stations: [passedDelay(network, k, throughputs)],
    passages: throughputs.map((throughput) => ({
      throughput,
      jobs: throughput * mean,
      responseTime: mean,
      scv: 1,
    })),
    distributions: workloads.map(() => ({ kind: 'pool', mean, service, waitProbability, wait })),
    regions: { [id]: region },
  }
}

export function solveRegion(network: Network, wanted: Wanted): Solution | undefined {
  const inside = stationsInside(network)
  if (!inside) return undefined
  const [region] = network.regions
  return region.drops ? solveDropping(network, region, inside, wanted) : solveWaiting(network, region, inside)
}
