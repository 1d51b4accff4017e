// Figures with their 95% confidence intervals.
import { patienceOf } from '../model/lookup.js'
import { uses } from '../network/features.js'
import { randomPlacesOf } from '../results/saturation.js'
import { boundsOf } from '../results/bounds.js'
import { leafOf, type MetricRef, type Tail } from '../results/metric-refs.js'
import type { ClassResult, JoinResult, RegionResult, StationResult } from '../results/result.js'
import {
  classMeans,
  joinMeans,
  outcomesOf,
  ratio,
  regionMeans,
  residenceMeans,
  stationMeans,
  visitMeans,
} from './figures.js'
import { clumpSizes, probabilityInterval } from './rare-events.js'
import type { Interval, Sample, SimulatedFigure } from './sample.js'
import { SamplingErrors } from './sampling-errors.js'
import { ALL, isPercentile, OF_REGION, type TallyLayout } from './tally.js'

export type { Interval }

interface Figures {
  classes: Record<string, ClassResult>
  stations: Record<string, StationResult>
  regions?: Record<string, RegionResult>
  joins?: Record<string, JoinResult>
  metrics?: Record<string, number | null>
}

export type ConfidenceIntervals<T = Figures> = {
  [Key in keyof T]?: NonNullable<T[Key]> extends number ? Interval : ConfidenceIntervals<NonNullable<T[Key]>>
}

export const intervalOf = ({ intervals }: { intervals: ConfidenceIntervals }, metric: MetricRef) =>
  leafOf(intervals, metric) as Interval | undefined

/** Half the width of its interval over its value. Infinity while it has none. */
export function precisionOf({ value, interval }: { value?: number | null; interval?: Interval }): number {
  if (typeof value !== 'number' || !interval) return Infinity
  return interval[1] === interval[0] ? 0 : (interval[1] - interval[0]) / 2 / value
}

type Means = Partial<Record<string, number | null>>

/**
 * Waits are skewed: a run that has missed the long queues finds both a low mean and a small scatter. So the upper end
 * takes the half-width at that end, which is larger in proportion.
 */
const upperEnd = (field: string, value: number, half: number) =>
  value + half * (field.startsWith('waiting') && value > 0 ? 1 + Math.min(1, half / value) : 1)

/** A variance goes as the square of the wait's scale, so it is known no better than that. */
function widenVariance(values: Means, intervals: Partial<Record<string, Interval>>): void {
  const { waitingTime: mean, waitingTimeVariance: variance } = values
  const { waitingTime: ofMean, waitingTimeVariance: ofVariance } = intervals
  if (mean && variance && ofMean && ofVariance)
    ofVariance[1] = Math.max(ofVariance[1], variance * (ofMean[1] / mean) ** 2)
}

/** What the intervals of a class, a station or a region depend on, beside the scatter of its batches. */
interface Subject {
  /** By field: the least half-width. */
  floors: Partial<Record<string, number>>
  hasServers: boolean
  /** The jobs that its probabilities are of. */
  trials: number
  clumpOf: (field: string) => number
}

export class Estimator {
  private readonly errors: SamplingErrors
  private clumps: number[] | undefined

  constructor(
    readonly layout: TallyLayout,
    readonly sample: Sample,
  ) {
    this.errors = new SamplingErrors(layout, sample.total)
  }

  /** What `read` gives for station `k` and class `c`, and an interval for each field that can have one. */
  means<T extends Means>(k: number, c: number, read: (tally: Float64Array) => T) {
    const { sample, layout } = this
    return this.withIntervals(read, {
      floors: this.errors.floorsOf(k, c),
      hasServers: k !== ALL && !layout.network.stations[k].isDelay,
      trials: outcomesOf(layout, sample.total, k, c),
      clumpOf: (field) => this.clumpSize(k, c, field),
    })
  }

  /** With their ids. */
  regionMeans() {
    const { layout, sample } = this
    return layout.network.regions.map(({ id, drops }, r) => {
      const means = this.withIntervals((tally) => regionMeans(layout, tally, r), {
        floors: {},
        hasServers: true,
        trials: sample.total[layout.regions[r] + OF_REGION.entered],
        clumpOf: () => (drops ? this.clumpsOfStations().reduce((most, each) => Math.max(most, each), 0) : 0),
      })
      return [id, means] as const
    })
  }

  joinMeans() {
    const { joins, network } = this.layout
    const subject = { floors: {}, hasServers: false, trials: 0, clumpOf: () => 0 }
    return [...joins].map(([place, counters]) => {
      const means = this.withIntervals((tally) => joinMeans(tally, counters), subject)
      return [network.model.nodes[place].id, means] as const
    })
  }

  private withIntervals<T extends Means>(
    read: (tally: Float64Array) => T,
    { floors, hasServers, trials, clumpOf }: Subject,
  ) {
    const { sample } = this
    const values = read(sample.total)
    const leftOut = sample.leftOut.map(read)
    const intervals: Partial<Record<string, Interval>> = {}
    for (const [field, value] of Object.entries(values)) {
      const half = Math.max(sample.halfWidthOf(leftOut.map((means) => means[field])), floors[field] ?? 0)
      if (typeof value !== 'number' || half === Infinity) continue
      const isShare = field === 'utilization' && hasServers
      intervals[field] = field.endsWith('Probability')
        ? probabilityInterval(value, half, trials, clumpOf(field))
        : [Math.max(0, value - half), Math.min(isShare ? 1 : Infinity, upperEnd(field, value, half))]
    }
    widenVariance(values, intervals)
    return { values, intervals }
  }

  private clumpsOfStations(): number[] {
    const { layout, sample } = this
    this.clumps ??= randomPlacesOf(layout.network).size ? clumpSizes(layout, sample.total) : []
    return this.clumps
  }

  /** 0 where nothing can happen that has not been seen. */
  private clumpSize(k: number, c: number, field: string): number {
    const { network } = this.layout
    const isLostAnywhere =
      k === ALL && field === 'lossProbability' && uses(network, 'timeout', 'droppingRegion')
    const canHappenAt = (at: number) => {
      const { capacity, node } = network.stations[at]
      const hasPatience = () => network.workloads.some(({ id }) => patienceOf(node, id))
      if (field === 'abandonProbability') return hasPatience()
      return (
        field !== 'lossProbability' || capacity < Infinity || isLostAnywhere || (k === ALL && hasPatience())
      )
    }
    const clumps = this.clumpsOfStations()
    if (k !== ALL) return canHappenAt(k) ? (clumps.at(k) ?? 0) : 0
    const { visits, chain } = network.workloads[c]
    return clumps.reduce(
      (most, clump, at) => ((chain ?? visits[at] > 0) && canHappenAt(at) ? Math.max(most, clump) : most),
      0,
    )
  }

  figureOf(metric: MetricRef): SimulatedFigure {
    const { layout, sample } = this
    const { tail, field, group, owner } = metric
    if (group) {
      const all: (readonly [string, { values: Means; intervals: Partial<Record<string, Interval>> }])[] =
        group === 'regions' ? this.regionMeans() : this.joinMeans()
      const means = all.find(([id]) => id === owner)?.[1]
      return { value: means?.values[field] ?? null, interval: means?.intervals[field] }
    }
    const { k, c } = layout.indicesOf(metric)
    if (tail && isPercentile(tail)) return sample.percentileOf(layout.recorderOf(metric, tail), tail.argument)
    if (field === 'throughputMax' || field === 'responseTimeMin') {
      const value = boundsOf(layout.network, layout.network.workloads[c])[field]
      return value === null ? { value } : { value, interval: [value, value] }
    }
    const key = tail ? 'withinProbability' : field
    const read = tail
      ? this.shareWithin(metric, tail)
      : (tally: Float64Array) => this.meansAt(tally, k, c)[field]
    const { values, intervals } = this.means(k, c, (tally) => ({ [key]: read(tally) }))
    return { value: values[key] ?? null, interval: intervals[key] }
  }

  private meansAt(tally: Float64Array, k: number, c: number): Means {
    const { layout } = this
    if (k === ALL) return classMeans(layout, tally, c)
    if (c === ALL) return stationMeans(layout, tally, k)
    return Object.assign(visitMeans(layout, tally, k, c), residenceMeans(layout, tally, k, c))
  }

  private shareWithin(metric: MetricRef, tail: Tail) {
    const { layout } = this
    const { k, c } = layout.indicesOf(metric)
    const recorder = layout.recorderOf(metric, tail)
    return (tally: Float64Array) => {
      const share = ratio(recorder.countWithin(tally, tail.argument), outcomesOf(layout, tally, k, c))
      return share && Math.min(1, share)
    }
  }

  /** The largest relative half-width among these classes' response times and throughputs. */
  precisionOf(classes: number[]): number {
    return classes.reduce((widest, c) => {
      const { values, intervals } = this.means(ALL, c, (tally) => {
        const { throughput, responseTime } = classMeans(this.layout, tally, c)
        return { throughput, responseTime }
      })
      const of = (field: keyof typeof values) =>
        precisionOf({ value: values[field], interval: intervals[field] })
      return Math.max(widest, of('throughput'), of('responseTime'))
    }, 0)
  }
}
