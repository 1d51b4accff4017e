// One station's figures, from the probabilities of its states and the flows into it.
import { sumOf } from '../../base/sums.js'
import { isMemoryless, mixAt, type Mix } from '../../network/mix.js'
import type { Network } from '../../network/network.js'
import { isShared, type Station } from '../../network/station.js'
import { NO_TIME } from '../distributions/kinds.js'
import {
  fcfsResponse,
  fcfsWait,
  fcfsWaitVariance,
  probabilityOfWaiting,
} from '../distributions/visit-times.js'
import { serviceDistribution } from '../open/stations.js'
import type { ClassVisit, StationSolution } from '../solution.js'
import type { StationStates } from './station-states.js'
import { distributionOf, type Flows } from './tally.js'

type Times = Pick<StationSolution, 'distribution' | 'waitDistribution' | 'waitingTimeVariance'>

/** The probability that an admitted job finds n others, from some classes' flows by n. */
function foundBy(flows: number[][]): Float64Array {
  const found = new Float64Array(Math.max(1, ...flows.map(({ length }) => length)))
  const total = sumOf(flows.map((each) => sumOf(each)))
  for (const each of flows) each.forEach((flow, n) => (found[n] += flow && flow / total))
  return found
}

/** What follows from the jobs found alone, at a station that is never blocked. `own` is the traffic asked about. */
function timesOf(station: Station, all: Mix, own: Mix, found: Float64Array, isEverCrowded: boolean): Times {
  if (station.speedups) return {}
  if (!isEverCrowded) {
    return { distribution: serviceDistribution(own), waitDistribution: NO_TIME, waitingTimeVariance: 0 }
  }
  if (station.discipline !== 'fcfs' || !isMemoryless(all)) return {}
  return {
    distribution: fcfsResponse(station, found, all.service),
    waitDistribution: fcfsWait(station, found, all.service),
    waitingTimeVariance: fcfsWaitVariance(station, found, all.service),
  }
}

function meansOf(states: StationStates, marginal: Float64Array, classCount: number) {
  const means = { jobs: Array<number>(classCount).fill(0), busy: 0, waiting: 0, blocked: 0 }
  marginal.forEach((probability, id) => {
    if (probability === 0) return
    const state = states.list[id]
    states.forEachClass(state, (c, count) => (means.jobs[c] += probability * count))
    means.busy += probability * state.busy
    means.waiting += probability * (state.present - state.busy)
    if (state.finished.length) means.blocked += probability
  })
  return means
}

/** A delay that the chain passes in no time. Its means hold whatever the arrivals. */
export function passedDelay(network: Network, k: number, flows: number[]): StationSolution {
  const mix = mixAt(network, k, (c) => flows[c])
  return {
    utilization: mix.load,
    responseTimes: network.workloads.map(({ service }) => service[k]),
    waitingTime: 0,
    lossProbability: 0,
    waitProbability: 0,
    waitingTimeVariance: 0,
    distribution: serviceDistribution(mix),
  }
}

export function stationFigures(
  network: Network,
  k: number,
  states: StationStates,
  marginal: Float64Array,
  { found, losses }: Flows,
  wantsOccupancy: boolean,
): StationSolution {
  const station = network.stations[k]
  const flows = found[k].map((each) => sumOf(each))
  if (states.layout.isPassed) return passedDelay(network, k, flows)
  const [flow, lost] = [sumOf(flows), sumOf(losses[k])]
  const { jobs, busy, waiting, blocked } = meansOf(states, marginal, flows.length)
  const head = distributionOf(states.list, marginal, 'present')
  const mix = mixAt(network, k, (c) => flows[c])
  const timesFor = (own: Mix, seen: Float64Array) =>
    blocked > 0 || flow === 0 || states.layout.priorities ? {} : timesOf(station, mix, own, seen, waiting > 0)
  const ofClass = (c: number): ClassVisit => {
    const seen = foundBy([found[k][c]])
    const own = mixAt(network, k, (each) => Number(each === c))
    const { distribution, waitDistribution } = timesFor(own, seen)
    return {
      lossProbability: losses[k][c] / (losses[k][c] + flows[c]),
      waitProbability: probabilityOfWaiting(station, seen),
      distribution,
      waitDistribution,
    }
  }
  const seen = foundBy(found[k])
  return {
    utilization: station.isDelay ? busy : Math.min(1, busy / station.servers),
    responseTimes: network.workloads.map(({ service }, c) => {
      const time = flows[c] > 0 ? jobs[c] / flows[c] : service[k]
      // Where nobody waits, the ratio would differ from the service time by rounding.
      return waiting === 0 && !isShared(station) ? service[k] : time
    }),
    waitingTime: flow && waiting / flow,
    lossProbability: lost && lost / (lost + flow),
    waitProbability: probabilityOfWaiting(station, seen),
    idleProbability: head[0],
    ...timesFor(mix, seen),
    byClass: flows.map((each, c) => (each > 0 ? ofClass(c) : undefined)),
    occupancy: wantsOccupancy ? { head, tailRatio: 0 } : undefined,
  }
}
