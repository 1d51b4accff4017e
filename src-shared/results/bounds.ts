// Asymptotic bounds and bottlenecks. They rest on the operational laws alone, so they hold for any
// distribution and discipline. Cost: O(stations) a class.
import { patienceOf } from '../model/lookup.js'
import { FEATURES, uses } from '../network/features.js'
import { isMemoryless, possibleMix } from '../network/mix.js'
import type { Network, Workload } from '../network/network.js'
import { bestShare, lastingRate, peakRate, slowestRate, type Station } from '../network/station.js'
import type { Bounds } from './result.js'

/** Loads that differ by less than this differ by rounding. */
export const TIE = 1e-12

/** By station: the work that open jobs bring each second and that cannot be turned away, in servers kept busy. */
export function openLoads({ stations, workloads }: Network, except?: Workload): Float64Array {
  const loads = new Float64Array(stations.length)
  for (const workload of workloads) {
    if (!workload.isOpen || workload === except) continue
    for (let k = 0; k < loads.length; k++)
      if (stations[k].capacity === Infinity && !patienceOf(stations[k].node, workload.id))
        loads[k] += workload.load * workload.demand[k]
  }
  return loads
}

/** A load within rounding of 100% counts, or a rate of exactly 1/Dmax would give a wait of 10¹⁵ s. */
export function isOverloaded(station: Station, load: number): boolean {
  return load >= lastingRate(station) * (1 - TIE)
}

/** The stations whose value is the highest, if that is above zero. */
export function highest(stations: Station[], valueAt: (station: Station, k: number) => number): string[] {
  const values = stations.map(valueAt)
  const top = values.reduce((most, value) => Math.max(most, value), 0)
  return stations.filter((_, k) => top > 0 && values[k] >= top * (1 - TIE)).map(({ id }) => id)
}

/** A class's demands, summed in the ways that its bounds need. */
export interface DemandTotals {
  /** D: at queues, with nobody to wait for. */
  queues: number
  /** D again, but at the slowest that speed-ups allow. */
  queuesAtWorst: number
  /** At delays that count toward the response time. */
  delays: number
  think: number
  /** Dmax: the largest demand per server that the other classes' open load leaves free. */
  largest: number
}

export function demandTotals(network: Network, workload: Workload): DemandTotals {
  const totals = { queues: 0, queuesAtWorst: 0, delays: 0, think: 0, largest: 0 }
  const others = openLoads(network, workload)
  network.stations.forEach((station, k) => {
    const demand = workload.demand[k]
    if (demand === 0) return
    if (station.isDelay) {
      totals[station.isThink ? 'think' : 'delays'] += demand
      return
    }
    totals.queues += demand / bestShare(station.speedups)
    totals.queuesAtWorst += demand / slowestRate(station.speedups)
    const rate = workload.isOpen && station.capacity === Infinity ? lastingRate(station) : peakRate(station)
    totals.largest = Math.max(totals.largest, demand / Math.max(0, rate - others[k]))
  })
  return totals
}

const finite = (value: number) => (Number.isFinite(value) ? value : null)

export function closedBounds(totals: DemandTotals, population: number): Required<Bounds> {
  const { queues, queuesAtWorst, delays, think, largest } = totals
  const cycle = queues + delays + think
  return {
    throughputMin: population === 0 ? 0 : population / (population * queuesAtWorst + delays + think),
    throughputMax: Math.min(population / cycle, 1 / largest),
    responseTimeMin: finite(Math.max(queues + delays, population * largest - think)),
    responseTimeMax: Math.max(1, population) * queuesAtWorst + delays,
    kneePopulation: finite(cycle / largest),
  }
}

export function boundsOf(network: Network, workload: Workload): Bounds {
  if (network.features.some(({ feature }) => !FEATURES[feature].keepsBounds))
    return { throughputMax: null, responseTimeMin: null }
  const totals = demandTotals(network, workload)
  if (workload.isOpen)
    return { throughputMax: finite(1 / totals.largest), responseTimeMin: totals.queues + totals.delays }
  const rivals = network.workloads.filter((other) => other !== workload && (other.isOpen || other.load > 0))
  const { throughputMin, responseTimeMax, ...optimistic } = closedBounds(totals, workload.load)
  if (!rivals.length) return { ...optimistic, throughputMin, responseTimeMax }
  // At worst a job waits for every other, which has a limit only if they are few and no slower than itself.
  const isEven = ({ isDelay, discipline, capacity }: Station, k: number) =>
    isDelay || (capacity === Infinity && (discipline === 'ps' || isMemoryless(possibleMix(network, k))))
  if (uses(network, 'priorities') || rivals.some(({ isOpen }) => isOpen) || !network.stations.every(isEven))
    return optimistic
  const everyone = rivals.reduce((jobs, { load }) => jobs + load, Math.max(1, workload.load))
  const longest = everyone * totals.queuesAtWorst + totals.delays
  return { ...optimistic, throughputMin: workload.load / (longest + totals.think), responseTimeMax: longest }
}
