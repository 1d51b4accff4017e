// The networks that are one G/M/m or G/M/m/m queue: a single source feeds it, and only delays follow it.
import { isMemoryless, mixAt, type Mix } from '../../network/mix.js'
import type { Network } from '../../network/network.js'
import { routingGraphOf, stationsByPlace } from '../../network/routing-graph.js'
import type { Station } from '../../network/station.js'
import { topologyOf } from '../../network/topology.js'
import type { Occupancy } from '../birth-death.js'
import { passedDelay } from '../markov/figures.js'
import type { Solution, StationSolution, Wanted } from '../solution.js'
import { exponentOf, renewalLoss, renewalQueue, type Exponent } from './renewal.js'

export interface RenewalStation {
  k: number
  station: Station
  mix: Mix
  exponent: Exponent
}

export function renewalStationOf(network: Network): RenewalStation | undefined {
  const { model, stations, workloads } = network
  const sources = [...model.nodes.entries()].flatMap(([place, node]) =>
    node.kind === 'source' ? [{ place, node }] : [],
  )
  const queues = [...stations.keys()].filter((k) => !stations[k].isDelay && workloads[0].visits[k] > 0)
  if (workloads.length > 1 || sources.length !== 1 || queues.length !== 1 || !workloads[0].load)
    return undefined
  const [k] = queues
  const station = stations[k]
  const { nodeIndex, capacity, servers, speedups } = station
  const { links } = routingGraphOf(network, workloads[0])
  const stationAt = stationsByPlace(network)
  let { place } = sources[0]
  for (let steps = 0; stationAt[place] < 0 && steps < links.length; steps++) {
    const here = place
    const ways = links.filter(({ from }) => from === here)
    if (ways.length !== 1) return undefined
    place = ways[0].to
  }
  const mix = mixAt(network, k, () => workloads[0].load)
  const exponent = exponentOf(sources[0].node.interarrival)
  const isPlain = !speedups && (capacity === Infinity || capacity === servers) && isMemoryless(mix)
  const isFed = place === nodeIndex && !topologyOf(network).isInLoop(nodeIndex)
  return exponent && isPlain && isFed && mix.load > 0 ? { k, station, mix, exponent } : undefined
}

/** With one server, P(n) = ρ·(1 − σ)·σⁿ⁻¹. */
const singleServerOccupancy = (load: number, root: number, decay: number): Occupancy => ({
  head: Float64Array.of(1 - load, load * decay),
  tailRatio: root,
})

function solveQueue({ station, mix, exponent }: RenewalStation, wantsOccupancy: boolean): StationSolution {
  const { servers, discipline } = station
  const { load, service } = mix
  const { root, decay, waitProbability } = renewalQueue(exponent, servers, load)
  const wait = service / decay
  const waitingTime = waitProbability * wait
  const mean = service + waitingTime
  const solution: StationSolution = {
    utilization: load / servers,
    responseTimes: [mean],
    waitingTime,
    lossProbability: 0,
    waitProbability,
    idleProbability: servers === 1 ? 1 - load : undefined,
    occupancy: servers === 1 && wantsOccupancy ? singleServerOccupancy(load, root, decay) : undefined,
  }
  if (discipline !== 'fcfs') return solution
  return {
    ...solution,
    waitingTimeVariance: waitingTime * (2 * wait - waitingTime),
    distribution: { kind: 'pool', mean, service, waitProbability, wait },
    waitDistribution: { kind: 'wait', mean: waitingTime, waitProbability, wait },
  }
}

function solveLossSystem({ station: { servers }, mix, exponent }: RenewalStation): StationSolution {
  const lossProbability = renewalLoss(exponent, servers, mix.load)
  const utilization = (mix.load * (1 - lossProbability)) / servers
  return {
    utilization,
    responseTimes: [mix.service],
    waitingTime: 0,
    lossProbability,
    waitProbability: 0,
    idleProbability: servers === 1 ? 1 - utilization : undefined,
    waitingTimeVariance: 0,
    distribution: { kind: 'exponential', mean: mix.service },
  }
}

export function solveRenewalStation(network: Network, wanted: Wanted): Solution | undefined {
  const found = renewalStationOf(network)
  if (!found) return undefined
  const isLossy = found.station.capacity < Infinity
  const own = isLossy ? solveLossSystem(found) : solveQueue(found, wanted(found.k))
  const { load, visits } = network.workloads[0]
  const { lossProbability } = own
  const throughput = load * (1 - lossProbability)
  const flows = visits.map((count) => throughput * count)
  return {
    throughputs: [throughput],
    survivors: isLossy ? [{ lossProbability, flows, visits }] : [],
    stations: network.stations.map((_, k) => (k === found.k ? own : passedDelay(network, k, [flows[k]]))),
  }
}
