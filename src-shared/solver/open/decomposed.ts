// From a decomposition's fixed point to a solution.
import { sumOf } from '../../base/sums.js'
import type { Network } from '../../network/network.js'
import { bestShare, rateWith } from '../../network/station.js'
import {
  responseTimesAt,
  type Solution,
  type StationSolution,
  type Survivors,
  type Wanted,
} from '../solution.js'
import type { Decomposition, StationEstimate } from './decomposition.js'
import { exactStations } from './exactness.js'
import { solveAlone } from './jackson.js'
import { serviceDistribution } from './stations.js'
import { completionsOf } from './streams.js'

/** By class. Only those that pass a finite buffer have any. */
export function survivorsOf({ stations, workloads }: Network, { passages, admitted, states }: Decomposition) {
  const survivors: (Survivors | undefined)[] = []
  const throughputs = workloads.map(({ isOpen, load }) => (isOpen ? load : 0))
  for (const passage of passages) {
    const { classIndex, rate, entries, repeats } = passage
    if (!stations.some(({ capacity }, k) => capacity < Infinity && workloads[classIndex].visits[k] > 0))
      continue
    const completions = completionsOf(passage, admitted.values)
    const byStation = (valueAt: (place: number) => number) =>
      Float64Array.from(stations, ({ nodeIndex }) => valueAt(nodeIndex))
    const lost = stations.reduce((sum, { nodeIndex }, k) => {
      const offered = passages.reduce((total, each) => total + each.rate * each.entries[nodeIndex], 0)
      return sum + (offered && (entries[nodeIndex] * (states[k]?.dropped ?? 0)) / offered)
    }, 0)
    throughputs[classIndex] = rate * Math.min(1, completions.share)
    survivors[classIndex] = {
      lossProbability: Math.min(1, lost),
      flows: byStation((place) => rate * entries[place] * admitted.values[place] * repeats[place]),
      visits: byStation((place) => completions.visits[place]),
    }
  }
  return { throughputs, survivors }
}

/** `flows` are by class: the visits completed a second. */
export function approximateStation(
  network: Network,
  k: number,
  state: StationEstimate,
  flows: number[],
): StationSolution {
  const station = network.stations[k]
  const services = network.workloads.map(({ service }) => service[k])
  const { mix, waitingJobs, stalled, dropped, waitProbability, idleProbability } = state
  const flow = sumOf(flows)
  const work = flows.reduce((sum, each, c) => sum + each * services[c], 0)
  const utilization = station.isDelay
    ? work
    : station.speedups
      ? 1 - idleProbability
      : Math.min(1, work / station.servers)
  const inService =
    station.speedups && utilization > 1e-9 ? utilization / flow - stalled : mix.service / rateWith(station, 1)
  const waitingTime = (flow && waitingJobs / flow) + stalled
  return {
    utilization,
    responseTimes: responseTimesAt(
      station,
      services,
      mix,
      Math.max(0, inService, mix.service / bestShare(station.speedups) - waitingTime),
      waitingTime,
    ),
    waitingTime,
    lossProbability: dropped && dropped / (dropped + flow),
    waitProbability: waitProbability,
    // A delay's means hold for any arrivals, but its chance of being empty does not.
    idleProbability: station.isDelay ? undefined : idleProbability,
    distribution: station.isDelay && stalled === 0 ? serviceDistribution(mix) : undefined,
  }
}

export const NOT_CONVERGED = { message: 'The approximation did not settle, so its figures are rough.' }

export function decomposedSolution(network: Network, decomposition: Decomposition, wanted: Wanted): Solution {
  const { workloads } = network
  const { throughputs, survivors } = survivorsOf(network, decomposition)
  const isAlone = exactStations(network)
  const stations = network.stations.map((_, k) => {
    const state = decomposition.states[k]
    if (!state || isAlone[k]) return solveAlone(network, k, wanted)
    const flows = workloads.map(({ visits }, c) => survivors[c]?.flows[k] ?? throughputs[c] * visits[k])
    return approximateStation(network, k, state, flows)
  })
  return {
    warnings: decomposition.hasConverged ? [] : [NOT_CONVERGED],
    throughputs,
    survivors,
    stations,
  }
}
