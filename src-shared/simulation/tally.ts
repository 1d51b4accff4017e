// Where each counter lies in a tally. Every counter is a sum, so the tallies of batches and of replications can be added.
import type { Network } from '../network/network.js'
import { HISTOGRAM_SIZE } from './histogram.js'

// An area is a number of jobs integrated over time.
export const SPAN = 0
export const OF_CLASS = { completed: 0, time: 1, lost: 2, area: 3, size: 4 }
export const OF_STATION = {
  busyArea: 0,
  usedArea: 1,
  lost: 2,
  admitted: 3,
  waited: 4,
  wait: 5,
  waitSquared: 6,
  size: 7,
}
export const OF_VISITOR = { area: 0, done: 1, size: 2 }

/** With more stations than this, only the classes get percentiles. */
const MAX_STATION_HISTOGRAMS = 50

export class TallyLayout {
  size = 1
  readonly classes: Int32Array
  readonly stations: Int32Array
  /** By station × class; −1 for a class that never comes. */
  readonly visitors: Int32Array
  readonly classHistograms: Int32Array
  readonly stationHistograms: Int32Array
  /** The times around which the histograms lie. */
  readonly classScales: Float64Array
  readonly stationScales: Float64Array

  constructor({ stations, workloads }: Network) {
    const place = (size: number) => {
      this.size += size
      return this.size - size
    }
    this.classes = Int32Array.from(workloads, () => place(OF_CLASS.size))
    this.stations = Int32Array.from(stations, () => place(OF_STATION.size))
    this.visitors = new Int32Array(stations.length * workloads.length).map((_, at) =>
      workloads[at % workloads.length].visits[Math.floor(at / workloads.length)] > 0
        ? place(OF_VISITOR.size)
        : -1,
    )
    this.classHistograms = Int32Array.from(workloads, () => place(HISTOGRAM_SIZE))
    this.stationHistograms = Int32Array.from(stations, () =>
      stations.length > MAX_STATION_HISTOGRAMS ? -1 : place(HISTOGRAM_SIZE),
    )
    // A large population, or a long buffer, makes times many services long.
    const crowd = (jobs: number) => (jobs < Infinity ? Math.max(1, jobs / 2 ** 13) : 1)
    this.stationScales = Float64Array.from(
      stations,
      ({ mostJobs, capacity, isDelay }, k) =>
        (Math.max(...workloads.map(({ service }) => service[k])) || 1) *
        (isDelay ? 1 : crowd(Math.min(mostJobs, capacity))),
    )
    this.classScales = Float64Array.from(
      workloads,
      ({ visits }) =>
        stations.reduce(
          (sum, { isThink }, k) => sum + (isThink ? 0 : visits[k] * this.stationScales[k]),
          0,
        ) || 1,
    )
  }
}
