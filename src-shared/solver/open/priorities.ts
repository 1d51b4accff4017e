// Mean waits under priorities, for M/G/1 (Cobham; White and Christie) and for M/M/m with one mean. For M/G/m they are estimated.
// σ is the load of the priorities above a job's own, and σ′ that with its own, each as a share of the servers.
import { sumOf } from '../../base/sums.js'
import { isMemoryless, mixAt, serviceScv, type Mix } from '../../network/mix.js'
import type { Network } from '../../network/network.js'
import type { Station } from '../../network/station.js'
import { probabilityOfAtLeast } from '../birth-death.js'
import type { ClassVisit, StationSolution } from '../solution.js'
import { markovOccupancy } from './stations.js'

/** A priority with less of the traffic than this is lost in the rounding of those above it. */
const LEAST_SHARE = 1e-6

const allBusy = (station: Station, { load }: Mix) =>
  station.servers === 1 ? load : probabilityOfAtLeast(markovOccupancy(station, load), station.servers)

/** The mean time until a server is free, 0 included: λE[S²]/2 at one server, and C·S/m at several. */
export const residualWork = (station: Station, mix: Mix) =>
  (allBusy(station, mix) * mix.service * (1 + serviceScv(mix))) / (2 * station.servers)

/** The traffic of all classes, of the priorities above that of class `c`, and of those with its own. */
export function trafficAround(network: Network, k: number, c: number) {
  const { workloads } = network
  const priorityOf = (each: number) => workloads[each].jobClass.priority ?? 0
  const among = (counts: (priority: number) => boolean) =>
    mixAt(network, k, (each) =>
      counts(priorityOf(each)) ? workloads[each].load * workloads[each].visits[k] : 0,
    )
  const own = priorityOf(c)
  return { all: among(() => true), above: among((each) => each > own), withOwn: among((each) => each >= own) }
}

function visitOf(
  network: Network,
  k: number,
  c: number,
): Required<Pick<ClassVisit, 'waitingTime' | 'waitProbability'>> {
  const station = network.stations[k]
  const { servers, node } = station
  const { all, above, withOwn } = trafficAround(network, k, c)
  const [free, freeWithOwn] = [1 - above.load / servers, 1 - withOwn.load / servers]
  // W = W₀/((1 − σ)(1 − σ′))
  if (node.kind === 'queue' && node.priorities === 'non-preemptive')
    return {
      waitingTime: residualWork(station, all) / (free * freeWithOwn),
      waitProbability: allBusy(station, all),
    }
  const waitProbability = allBusy(station, withOwn)
  // W = W₀′/((1 − σ)(1 − σ′)) + S·σ/(1 − σ), where W₀′ leaves out the lower priorities.
  // Bondi and Buzen: several servers shorten this by as much as they shorten the wait in order of arrival, which is C/σ′.
  if (servers === 1 || !isMemoryless(all)) {
    const pooling = servers === 1 || withOwn.load === 0 ? 1 : waitProbability / withOwn.load
    const interruptions = (pooling * network.workloads[c].service[k] * (above.load / servers)) / free
    return {
      waitingTime: residualWork(station, withOwn) / (free * freeWithOwn) + interruptions,
      waitProbability,
    }
  }
  // Any number of the highest priorities are together an M/M/m queue, so one more adds the difference of two such.
  const queueOf = (mix: Mix) => (allBusy(station, mix) * mix.load) / (servers - mix.load)
  const rate = withOwn.rate - above.rate
  const waitingTime = rate > LEAST_SHARE * withOwn.rate ? (queueOf(withOwn) - queueOf(above)) / rate : NaN
  return { waitingTime, waitProbability }
}

/** Undefined where no formula fits. */
export function solvePriorities(
  network: Network,
  k: number,
  mayEstimate: boolean,
): StationSolution | undefined {
  const { stations, workloads } = network
  const station = stations[k]
  const { all } = trafficAround(network, k, 0)
  if (station.capacity < Infinity || station.speedups || !(all.rate > 0)) return undefined
  if (station.servers > 1 && !isMemoryless(all) && !mayEstimate) return undefined
  const byClass = workloads.map(({ visits }, c) => (visits[k] > 0 ? visitOf(network, k, c) : undefined))
  if (byClass.some((visit) => Number.isNaN(visit?.waitingTime))) return undefined
  const meanOf = (field: 'waitingTime' | 'waitProbability') =>
    sumOf(workloads.map(({ load, visits }, c) => load * visits[k] * (byClass[c]?.[field] ?? 0))) / all.rate
  return {
    utilization: all.load / station.servers,
    responseTimes: workloads.map(({ service }, c) => service[k] + (byClass[c]?.waitingTime ?? 0)),
    waitingTime: meanOf('waitingTime'),
    lossProbability: 0,
    waitProbability: meanOf('waitProbability'),
    idleProbability: markovOccupancy(station, all.load).head[0],
    byClass,
  }
}
