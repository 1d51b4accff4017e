// Where each counter lies in a tally. Every counter is a sum, so the tallies of batches and of replications can be added.
import type { Network } from '../network/network.js'
import type { MetricRef, Tail } from '../results/metric-refs.js'
import { TimeRecorder } from './time-recorder.js'

// An area is a number of jobs integrated over time.
export const SPAN = 0
export const OF_CLASS = { completed: 0, time: 1, lost: 2, area: 3, size: 4 }
export const OF_STATION = { busyArea: 0, usedArea: 1, waitSquared: 2, size: 3 }
/** One class at one station. */
export const OF_VISITOR = { area: 0, done: 1, admitted: 2, waited: 3, lost: 4, wait: 5, work: 6, size: 7 }

/** With more stations than this, only the classes and the stations that were asked for get percentiles. */
const MAX_STATION_HISTOGRAMS = 50

/** The times of a visit: all of it, the part not in service, and the part before service. */
export interface VisitRecorders {
  stay?: TimeRecorder
  wait?: TimeRecorder
  start?: TimeRecorder
}

const TIME_OF = {
  percentile: 'stay',
  doneWithin: 'stay',
  waitPercentile: 'wait',
  startedWithin: 'start',
} satisfies Record<Tail['kind'], keyof VisitRecorders>

export const isPercentile = ({ kind }: Tail) => kind === 'percentile' || kind === 'waitPercentile'

export class TallyLayout {
  size = 1
  readonly classes: Int32Array
  readonly stations: Int32Array
  /** By station × class; −1 for a class that never comes. */
  readonly visitors: Int32Array
  readonly classTimes: TimeRecorder[]
  readonly stationTimes: VisitRecorders[]
  /** By station × class, for those that were asked for. */
  readonly visitorTimes = new Map<number, VisitRecorders>()
  /** By station: the time around which its histograms lie. */
  private readonly scales: number[]

  constructor(
    private readonly network: Network,
    readonly metrics: MetricRef[] = [],
  ) {
    const { stations, workloads } = network
    this.classes = Int32Array.from(workloads, () => this.place(OF_CLASS.size))
    this.stations = Int32Array.from(stations, () => this.place(OF_STATION.size))
    this.visitors = new Int32Array(stations.length * workloads.length).map((_, at) =>
      workloads[at % workloads.length].visits[Math.floor(at / workloads.length)] > 0
        ? this.place(OF_VISITOR.size)
        : -1,
    )
    // A large population, or a long buffer, makes times many services long.
    const crowd = (jobs: number) => (jobs < Infinity ? Math.max(1, jobs / 2 ** 13) : 1)
    this.scales = stations.map(
      ({ mostJobs, capacity, isDelay }, k) =>
        (Math.max(...workloads.map(({ service }) => service[k])) || 1) *
        (isDelay ? 1 : crowd(Math.min(mostJobs, capacity))),
    )
    this.classTimes = workloads.map(({ visits }) =>
      this.recorder(
        stations.reduce((sum, { isThink }, k) => sum + (isThink ? 0 : visits[k] * this.scales[k]), 0) || 1,
      ),
    )
    this.stationTimes = this.scales.map((scale) =>
      stations.length > MAX_STATION_HISTOGRAMS ? {} : { stay: this.recorder(scale) },
    )
    for (const recorder of this.classTimes) recorder.addHistogram()
    for (const { stay } of this.stationTimes) stay?.addHistogram()
    for (const metric of metrics) this.provideFor(metric)
  }

  private place(size: number): number {
    this.size += size
    return this.size - size
  }

  private recorder(typical: number): TimeRecorder {
    return new TimeRecorder(typical, (size) => this.place(size))
  }

  private provideFor(metric: MetricRef): void {
    const { tail } = metric
    if (!tail) return
    const recorder = this.recorderOf(metric, tail)
    if (isPercentile(tail)) recorder.addHistogram()
    else recorder.addLimit(tail.argument)
  }

  /** A metric's station and class, each −1 if it has none. */
  indicesOf({ owner, isClass, classId }: MetricRef): { k: number; c: number } {
    const { stations, workloads } = this.network
    return {
      k: isClass ? -1 : stations.findIndex(({ id }) => id === owner),
      c: workloads.findIndex(({ id }) => id === (isClass ? owner : classId)),
    }
  }

  recorderOf(metric: MetricRef, { kind }: Tail): TimeRecorder {
    const { k, c } = this.indicesOf(metric)
    if (k < 0) return this.classTimes[c]
    const pair = k * this.classes.length + c
    const recorders = c < 0 ? this.stationTimes[k] : (this.visitorTimes.get(pair) ?? {})
    if (c >= 0) this.visitorTimes.set(pair, recorders)
    const recorder = recorders[TIME_OF[kind]] ?? this.recorder(this.scales[k])
    recorders[TIME_OF[kind]] = recorder
    return recorder
  }

  /** The sum of a counter over a station's classes, or its value for class `c`. */
  visitCount(tally: Float64Array, counter: number, k: number, c = -1): number {
    const { length } = this.classes
    let sum = 0
    for (let each = Math.max(0, c); each < (c < 0 ? length : c + 1); each++) {
      const at = this.visitors[k * length + each]
      if (at >= 0) sum += Math.max(0, tally[at + counter])
    }
    return sum
  }
}
