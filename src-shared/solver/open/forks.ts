// Forks in an open network. Each branch of a Poisson stream is itself one, so a queue that gets a job's work by one
// route only behaves as if it stood alone. The wait at a join is known for two equal M/M/1 branches, and estimated for more.
import { sumOf } from '../../base/sums.js'
import { NO_JOIN } from '../../network/journeys/tracer.js'
import { isMemoryless, possibleMix } from '../../network/mix.js'
import type { Network } from '../../network/network.js'
import { stationsByPlace } from '../../network/routing-graph.js'
import { isSingleServer } from '../../network/station.js'
import { topologyOf } from '../../network/topology.js'
import type { Result } from '../../results/result.js'
import { passedDelay } from '../markov/figures.js'
import { passagesOf, type StageTime } from '../passages.js'
import type { Solution, StationSolution, Wanted } from '../solution.js'
import { solveAlone } from './jackson.js'

/** As far as the estimate was made for. */
const MAX_BRANCHES = 32

const nextTo = (network: Network, place: number) => [...topologyOf(network).below([place], () => false)]

/** Whether no queue gets more than one task of a job from this fork, or a job that its join has sent on. */
function keepsStreamsApart(network: Network, fork: number): boolean {
  const { model, stations } = network
  const topology = topologyOf(network)
  const streams = nextTo(network, fork).flatMap((to) => {
    const route = model.routes.find(
      (each) => each.from === model.nodes[fork].id && each.to === model.nodes[to].id,
    )
    const reached = topology.below([to]).add(to)
    return (route?.copies ?? 1) > 1 ? [reached, reached] : [reached]
  })
  return (
    !topology.isInLoop(fork) &&
    stations.every(
      ({ isDelay, nodeIndex }) => isDelay || streams.filter((each) => each.has(nodeIndex)).length < 2,
    )
  )
}

/** The stations, if the fork's branches are equal M/M/1 queues that serve nothing else, and its join waits for them all. */
export function equalBranchesAt(network: Network, fork: number, join: number): number[] | undefined {
  const { model, stations } = network
  const topology = topologyOf(network)
  const node = model.nodes[join]
  const stationAt = stationsByPlace(network)
  const branches = nextTo(network, fork).map((place) => stationAt[place])
  const isBranch = (k: number) =>
    k >= 0 &&
    isSingleServer(stations[k]) &&
    stations[k].discipline === 'fcfs' &&
    isMemoryless(possibleMix(network, k)) &&
    possibleMix(network, k).service === possibleMix(network, branches[0]).service &&
    String(nextTo(network, stations[k].nodeIndex)) === String(join) &&
    topology.above([stations[k].nodeIndex], () => false).size === 1
  const waitsForAll =
    node.kind === 'join' &&
    (node.waitFor ?? branches.length) === branches.length &&
    topology.above([join], () => false).size === branches.length
  return branches.length > 1 && waitsForAll && branches.every(isBranch) ? branches : undefined
}

/**
 * Nelson and Tantawi: R₂ = (12 − ρ)/8 × the response time of one branch. For n branches they estimate
 * Rₙ = (h + 4/11·(1 − h)·ρ)·R₂, with h = Hₙ/H₂ from the harmonic numbers.
 * The c² is that of the greatest of independent exponentials.
 */
function timeOfBranches(
  { utilization, responseTimes }: StationSolution,
  c: number,
  count: number,
): StageTime {
  const harmonic = (power: number) => sumOf(Array.from({ length: count }, (_, at) => (at + 1) ** -power))
  const h = harmonic(1) / 1.5
  return {
    mean: (h + (4 / 11) * (1 - h) * utilization) * ((12 - utilization) / 8) * responseTimes[c],
    scv: harmonic(2) / harmonic(1) ** 2,
  }
}

/** Undefined where a queue's arrivals are not Poisson, or a join has no formula. */
export function solveForks(network: Network, wanted: Wanted, mayEstimate = false): Solution | undefined {
  const { model, workloads } = network
  const splits = workloads.flatMap(({ forks }, c) =>
    [...(forks ?? [])].map(([fork, { join }]) => ({ c, fork, join })),
  )
  if (workloads.some(({ chain }) => !chain) || !splits.every(({ fork }) => keepsStreamsApart(network, fork)))
    return undefined
  const flowsAt = (k: number) => workloads.map(({ load, visits }) => load * visits[k])
  const stations = network.stations.map(({ isDelay }, k) =>
    isDelay ? passedDelay(network, k, flowsAt(k)) : solveAlone(network, k, wanted),
  )
  const forkTimes = new Map<number, StageTime>()
  const joins: NonNullable<Result['joins']> = {}
  for (const { c, fork, join } of splits.filter((split) => split.join !== NO_JOIN)) {
    const branches = equalBranchesAt(network, fork, join)
    if (!branches || branches.length > (mayEstimate ? MAX_BRANCHES : 2)) return undefined
    const [k] = branches
    const time = timeOfBranches(stations[k], c, branches.length)
    forkTimes.set(fork, time)
    joins[model.nodes[join].id] = { throughput: sumOf(flowsAt(k)), responseTime: time.mean }
  }
  const throughputs = workloads.map(({ load }) => load)
  const passages = passagesOf(network, stations, throughputs, forkTimes)
  return { throughputs, stations, passages, ...(forkTimes.size > 0 && { joins }) }
}
