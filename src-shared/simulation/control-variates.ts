// Control variates: sums over a run whose true mean is 0, and which move with the errors of its figures.
//
// Each random draw (a gap between arrivals, a route, a service time) changes the work that a bottleneck can expect by
// a surprise Δ of mean 0. So in any network both Σ Δ and Σ N·Δ have mean 0, where N is the number of jobs there at the
// draw. The second follows the long queues: it is the martingale of the squared workload, after Henderson and Glynn's
// approximating martingales.
import type { Network } from '../network/network.js'
import { lastingRate } from '../network/station.js'
import { throughputOf } from './event-rate.js'
import type { Flows } from './flows.js'

export const OF_CONTROL = { plain: 0, weighted: 1, size: 2 }

/** Each control costs a degree of freedom, so only the queues that cause most of the error get any. */
const MAX_CONTROLLED = 2
const MIN_SHARE_OF_ERROR = 0.25
const FULLEST = 0.98

export interface ControlledStation {
  index: number
  /** Where its controls lie in a tally. */
  counters: number
  /** The mean service time over all its visits. */
  meanWork: number
  /** By class and place: the work that a job there has yet to bring, in units of `meanWork`. */
  workAhead: Float64Array[]
}

export function controlledStations(
  network: Network,
  flows: Flows[],
  place: (size: number) => number,
): ControlledStation[] {
  const { stations, workloads } = network
  const rates = workloads.map((workload) => throughputOf(network, workload))
  const queues = stations.flatMap((station, index) => {
    const work = workloads.reduce((sum, { demand }, c) => sum + rates[c] * demand[index], 0)
    const visits = workloads.reduce((sum, { visits }, c) => sum + rates[c] * visits[index], 0)
    if (station.isDelay || !(work > 0 && work < Infinity)) return []
    const load = Math.min(FULLEST, work / lastingRate(station))
    // The standard error of M/M/1's mean queue goes as ρ / (1 − ρ)² / √visits.
    return { index, meanWork: work / visits, error: load / (1 - load) ** 2 / Math.sqrt(visits) }
  })
  queues.sort((a, b) => b.error - a.error)
  return queues
    .slice(0, MAX_CONTROLLED)
    .filter(({ error }) => error >= MIN_SHARE_OF_ERROR * queues[0].error)
    .map(({ index, meanWork }) => ({
      index,
      counters: place(OF_CONTROL.size),
      meanWork,
      workAhead: workloads.map(({ service }, c) =>
        flows[c].passesAhead(stations[index].nodeIndex).map((passes) => (passes * service[index]) / meanWork),
      ),
    }))
}
