// Open networks in which queues with patience, priorities or batches have Poisson arrivals, and only delays follow them.
import { patienceOf } from '../../model/lookup.js'
import type { SourceNode } from '../../model/schema.js'
import { FEATURES, type Feature } from '../../network/features.js'
import { hasOneMean, isMemoryless, mixAt, possibleMix } from '../../network/mix.js'
import { isExponential } from '../../network/moments.js'
import type { Network } from '../../network/network.js'
import { topologyOf } from '../../network/topology.js'
import { passedDelay } from '../markov/figures.js'
import type { Solution, StationSolution, Survivors, Wanted } from '../solution.js'
import { solveBatches } from './batches.js'
import { solveErlangA } from './erlang-a.js'
import { formulaFor } from './exactness.js'
import { solveAlone } from './jackson.js'
import { solvePriorities } from './priorities.js'

export const hasAt = ({ features, stations }: Network, k: number, wanted: Feature) =>
  features.some(({ feature, nodeIndex }) => feature === wanted && nodeIndex === stations[k].nodeIndex)

/** The sources whose batches go to a station and nowhere else. */
export function batchesInto(network: Network, k: number): SourceNode[] {
  const { model, features, stations } = network
  return features.flatMap(({ feature, nodeIndex }) => {
    const next = feature === 'batches' ? [...topologyOf(network).below([nodeIndex], () => false)] : []
    return next.length === 1 && next[0] === stations[k].nodeIndex
      ? (model.nodes[nodeIndex] as SourceNode)
      : []
  })
}

/** The mean patience, if it is one exponential time for every class at the station. */
export function commonPatience({ stations, workloads }: Network, k: number): number | undefined {
  const all = workloads
    .filter(({ visits }) => visits[k] > 0)
    .map(({ id }) => patienceOf(stations[k].node, id))
  return all.every((each) => each && isExponential(each) && each.mean === all[0]?.mean)
    ? all[0]?.mean
    : undefined
}

/** Every job that can come must come once and from delays alone, or those that get through would be no fair sample. */
function solveImpatient(network: Network, k: number, mayEstimate: boolean): StationSolution | undefined {
  const { stations, workloads } = network
  const station = stations[k]
  const before = topologyOf(network).above([station.nodeIndex])
  const patience = commonPatience(network, k)
  const mix = mixAt(network, k, (c) => workloads[c].load * workloads[c].visits[k])
  const isExact = isMemoryless(possibleMix(network, k))
  const fits =
    station.discipline === 'fcfs' &&
    !station.speedups &&
    mix.load > 0 &&
    (isExact || (mayEstimate && hasOneMean(mix))) &&
    workloads.every(({ visits }) => visits[k] === 0 || Math.abs(visits[k] - 1) < 1e-12) &&
    stations.every(({ isDelay, nodeIndex }) => isDelay || !before.has(nodeIndex))
  const solution = fits && patience ? solveErlangA(station, mix, patience, workloads.length) : undefined
  if (isExact || !solution) return solution
  // Whitt: the shape of the service time matters far less than that of the patience, so the means serve as estimates.
  const { utilization, responseTimes, waitingTime, lossProbability, abandoning, waitProbability } = solution
  return { utilization, responseTimes, waitingTime, lossProbability, abandoning, waitProbability }
}

function solveQueue(
  network: Network,
  k: number,
  wanted: Wanted,
  mayEstimate: boolean,
): StationSolution | undefined {
  const batches = batchesInto(network, k)
  const [hasPatience, hasPriorities] = [hasAt(network, k, 'patience'), hasAt(network, k, 'priorities')]
  const disturbers = network.features.filter(
    ({ feature, nodeIndex }) =>
      FEATURES[feature].violates &&
      !(feature === 'batches' && batches.includes(network.model.nodes[nodeIndex] as SourceNode)),
  )
  const disturbed = topologyOf(network).below(disturbers.map(({ nodeIndex }) => nodeIndex))
  const { nodeIndex, capacity } = network.stations[k]
  if (disturbed.has(nodeIndex) || [hasPatience, hasPriorities, batches.length].filter(Boolean).length > 1)
    return undefined
  if (hasPatience) return solveImpatient(network, k, mayEstimate)
  if (hasPriorities) return solvePriorities(network, k, mayEstimate)
  // Jobs that come back arrive one by one, which the formula for batches does not know of.
  if (batches.length)
    return topologyOf(network).isInLoop(nodeIndex) ? undefined : solveBatches(network, k, batches)
  const hasFormula = capacity === Infinity && formulaFor(network.stations[k], possibleMix(network, k))
  return hasFormula ? solveAlone(network, k, wanted) : undefined
}

/** Undefined if some queue has no formula. */
export function solveSpecialQueues(
  network: Network,
  wanted: Wanted,
  mayEstimate = false,
): Solution | undefined {
  const { stations, workloads } = network
  const queues = stations.map(({ isDelay }, k) =>
    isDelay ? undefined : solveQueue(network, k, wanted, mayEstimate),
  )
  if (stations.some(({ isDelay }, k) => !isDelay && !queues[k])) return undefined
  const survivors = workloads.map(({ load, visits }): Survivors | undefined => {
    const k = queues.findIndex((queue, at) => queue?.abandoning && visits[at] > 0)
    const queue = queues[k]
    if (!queue) return undefined
    const lossProbability = queue.lossProbability + (queue.abandoning?.probability ?? 0)
    const before = topologyOf(network).above([stations[k].nodeIndex])
    const flows = visits.map(
      (count, at) => load * count * (before.has(stations[at].nodeIndex) ? 1 : 1 - lossProbability),
    )
    return { lossProbability, flows, visits }
  })
  const flowsAt = (k: number) =>
    workloads.map(({ load, visits }, c) => survivors[c]?.flows[k] ?? load * visits[k])
  return {
    throughputs: workloads.map(({ load }, c) => load * (1 - (survivors[c]?.lossProbability ?? 0))),
    survivors,
    stations: queues.map((queue, k) =>
      queue
        ? { ...queue, occupancy: wanted(k) ? queue.occupancy : undefined }
        : passedDelay(network, k, flowsAt(k)),
    ),
  }
}
