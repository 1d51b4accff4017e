// Where each counter lies in a tally. Every counter is a sum, so the tallies of batches and of replications can be added.
import { sumOf } from '../base/sums.js'
import { ruleOf } from '../model/lookup.js'
import type { Network } from '../network/network.js'
import type { MetricRef, Tail } from '../results/metric-refs.js'
import { controlledStations, type ControlledStation } from './control-variates.js'
import { Flows } from './flows.js'
import { RECORDED_SIZE, TimeRecorder } from './time-recorder.js'

// An area is a number of jobs integrated over time.
export const SPAN = 0
export const OF_CLASS = { completed: 0, time: 1, lost: 2, area: 3, excessGaps: 4, retries: 5, size: 6 }
export const OF_STATION = { busyArea: 0, usedArea: 1, waitSquared: 2, overtimeArea: 3, backlog: 4, size: 5 }
/** One class at one station. */
export const OF_VISITOR = {
  area: 0,
  done: 1,
  admitted: 2,
  waited: 3,
  lost: 4,
  wait: 5,
  work: 6,
  workSquared: 7,
  /** Jobs that left unserved, and those of them that abandoned. */
  withdrawn: 8,
  abandoned: 9,
  /** The time that those jobs had spent there, the part of it in which they waited, and the work done on them. */
  forfeited: 10,
  forfeitedWait: 11,
  forfeitedWork: 12,
  size: 13,
}
export const OF_REGION = {
  area: 0,
  waitingArea: 1,
  entered: 2,
  lost: 3,
  wait: 4,
  done: 5,
  time: 6,
  asked: 7,
  backlog: 8,
  size: 9,
}
export const OF_JOIN = { done: 0, time: 1, size: 2 }

/** In place of a station's or a class's index. */
export const ALL = -1

/** A route is rare if a job takes it fewer times than this. */
const RARE = 0.01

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

export interface LayoutOptions {
  /** Whose times get a histogram without being asked for. */
  histograms?: 'all' | 'classes' | 'none'
  /** Control variates serve the steady state alone. */
  hasControls?: boolean
}

export class TallyLayout {
  size = 1
  /** The counters come first, and then the histograms. */
  readonly counterCount: number
  /** By class. */
  readonly flows: Flows[]
  /** By class, for each place with a rare way out: where the counts of its ways lie. */
  readonly rareJunctions: Map<number, number>[]
  readonly controlled: ControlledStation[]
  readonly classes: Int32Array
  readonly stations: Int32Array
  readonly regions: Int32Array
  /** By place. */
  readonly joins = new Map<number, number>()
  /** By station × class; −1 for a class that never comes. */
  readonly visitors: Int32Array
  readonly classTimes: TimeRecorder[]
  readonly stationTimes: VisitRecorders[]
  /** By station × class, for those that were asked for. */
  readonly visitorTimes = new Map<number, VisitRecorders>()
  /** The recorders that have a histogram. */
  readonly histograms: TimeRecorder[]
  /** By station: the time around which its histograms lie. */
  private readonly scales: number[]

  constructor(
    readonly network: Network,
    readonly metrics: MetricRef[] = [],
    { histograms = 'all', hasControls = true }: LayoutOptions = {},
  ) {
    const { stations, workloads } = network
    this.classes = Int32Array.from(workloads, () => this.place(OF_CLASS.size))
    this.stations = Int32Array.from(stations, () => this.place(OF_STATION.size))
    this.visitors = new Int32Array(stations.length * workloads.length).map((_, at) =>
      workloads[at % workloads.length].visits[Math.floor(at / workloads.length)] > 0
        ? this.place(OF_VISITOR.size)
        : -1,
    )
    this.regions = Int32Array.from(network.regions, () => this.place(OF_REGION.size))
    for (const [place, { kind }] of network.model.nodes.entries())
      if (kind === 'join') this.joins.set(place, this.place(OF_JOIN.size))
    this.flows = workloads.map((workload) => new Flows(network, workload))
    this.rareJunctions = workloads.map((_, c) => this.placeRareJunctions(c))
    this.controlled = hasControls ? controlledStations(network, this.flows, (size) => this.place(size)) : []
    // A large population, or a long buffer, makes times many services long.
    const crowd = (jobs: number) => (jobs < Infinity ? Math.max(1, jobs / 2 ** 13) : 1)
    this.scales = stations.map(
      ({ mostJobs, capacity, isDelay }, k) =>
        (Math.max(...workloads.map(({ service }) => service[k])) || 1) *
        (isDelay ? 1 : crowd(Math.min(mostJobs, capacity))),
    )
    this.classTimes = workloads.map(({ visits, chain }) => {
      // A task's copies run side by side, and a job may complete as a class that visits nothing.
      const countAt = (k: number) =>
        chain ? Math.min(1, sumOf(chain.classes.map((c) => workloads[c].visits[k]))) : visits[k]
      const times = stations.map(({ isThink }, k) => (isThink ? 0 : countAt(k) * this.scales[k]))
      return new TimeRecorder(sumOf(times) || 1)
    })
    this.stationTimes = this.scales.map((scale) =>
      stations.length > MAX_STATION_HISTOGRAMS || histograms !== 'all'
        ? {}
        : { stay: new TimeRecorder(scale) },
    )
    const withHistograms = new Set([
      ...(histograms === 'none' ? [] : this.classTimes),
      ...this.stationTimes.flatMap(({ stay }) => stay ?? []),
    ])
    for (const metric of metrics) {
      const { tail } = metric
      if (!tail) continue
      const recorder = this.recorderOf(metric, tail)
      if (isPercentile(tail)) withHistograms.add(recorder)
      else recorder.addLimit(tail.argument, this.place(1))
    }
    this.counterCount = this.size
    this.histograms = [...withHistograms]
    for (const recorder of withHistograms) {
      recorder.hasHistogram = true
      recorder.histogram = this.place(RECORDED_SIZE)
    }
  }

  private place(size: number): number {
    this.size += size
    return this.size - size
  }

  private placeRareJunctions(c: number): Map<number, number> {
    const { model, workloads } = this.network
    const flows = this.flows[c]
    const passes = flows.passesFrom(flows.starts)
    const junctions = new Map<number, number>()
    flows.ways.forEach((ways, place) => {
      const isDrawn =
        ways.length > 1 &&
        model.nodes.at(place)?.kind !== 'fork' &&
        ruleOf(workloads[c].path && model.nodes.at(place)) === 'probability'
      if (isDrawn && ways.some(({ share }) => share * passes[place] < RARE))
        junctions.set(place, this.place(ways.length))
    })
    return junctions
  }

  /** A metric's station and class, each ALL if it has none. */
  indicesOf({ owner, isClass, classId }: MetricRef): { k: number; c: number } {
    const { stations, workloads } = this.network
    return {
      k: isClass ? ALL : stations.findIndex(({ id }) => id === owner),
      c: workloads.findIndex(({ id }) => id === (isClass ? owner : classId)),
    }
  }

  /** Whether any job comes to a metric's class or station. */
  isVisited(metric: MetricRef): boolean {
    const { k, c } = this.indicesOf(metric)
    return this.network.workloads.some(
      ({ load, visits, chain }, each) =>
        load > 0 && (c === ALL || c === each) && (k === ALL ? chain?.completions[each] !== 0 : visits[k] > 0),
    )
  }

  recorderOf(metric: MetricRef, { kind }: Tail): TimeRecorder {
    const { k, c } = this.indicesOf(metric)
    if (k === ALL) return this.classTimes[c]
    const pair = k * this.classes.length + c
    const recorders = c === ALL ? this.stationTimes[k] : (this.visitorTimes.get(pair) ?? {})
    if (c !== ALL) this.visitorTimes.set(pair, recorders)
    const recorder = recorders[TIME_OF[kind]] ?? new TimeRecorder(this.scales[k])
    recorders[TIME_OF[kind]] = recorder
    return recorder
  }

  /** The sum of a counter over a station's classes, or its value for class `c`. */
  visitCount(tally: Float64Array, counter: number, k: number, c = ALL): number {
    const { length } = this.classes
    let sum = 0
    for (let each = Math.max(0, c); each < (c === ALL ? length : c + 1); each++) {
      const at = this.visitors[k * length + each]
      if (at >= 0) sum += Math.max(0, tally[at + counter])
    }
    return sum
  }
}
