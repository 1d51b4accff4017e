// Figures with their 95% confidence intervals.
import { randomPlacesOf } from '../results/saturation.js'
import { boundsOf } from '../results/bounds.js'
import { leafOf, type MetricRef, type Tail } from '../results/metric-refs.js'
import type { ClassResult, StationResult } from '../results/result.js'
import { classMeans, outcomesOf, ratio, residenceMeans, stationMeans, visitMeans } from './figures.js'
import { clumpSizes, probabilityInterval } from './rare-events.js'
import type { Interval, Sample, SimulatedFigure } from './sample.js'
import { SamplingErrors } from './sampling-errors.js'
import { ALL, isPercentile, type TallyLayout } from './tally.js'

export type { Interval }

interface Figures {
  classes: Record<string, ClassResult>
  stations: Record<string, StationResult>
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
    const values = read(sample.total)
    const leftOut = sample.leftOut.map(read)
    const floors = this.errors.floorsOf(k, c)
    const intervals: Partial<Record<string, Interval>> = {}
    for (const [field, value] of Object.entries(values)) {
      const half = Math.max(sample.halfWidthOf(leftOut.map((means) => means[field])), floors[field] ?? 0)
      if (typeof value !== 'number' || half === Infinity) continue
      const isShare = field === 'utilization' && !layout.network.stations[k].isDelay
      intervals[field] = field.endsWith('Probability')
        ? probabilityInterval(
            value,
            half,
            outcomesOf(layout, sample.total, k, c),
            this.clumpSize(k, c, field),
          )
        : [Math.max(0, value - half), Math.min(isShare ? 1 : Infinity, upperEnd(field, value, half))]
    }
    widenVariance(values, intervals)
    return { values, intervals }
  }

  /** 0 where nothing can happen that has not been seen. */
  private clumpSize(k: number, c: number, field: string): number {
    const { network } = this.layout
    this.clumps ??= randomPlacesOf(network).size ? clumpSizes(this.layout, this.sample.total) : []
    return this.clumps.reduce((most, clump, at) => {
      const isMet = k === ALL ? network.workloads[c].visits[at] > 0 : at === k
      const canHappen = field !== 'lossProbability' || network.stations[at].capacity < Infinity
      return isMet && canHappen ? Math.max(most, clump) : most
    }, 0)
  }

  figureOf(metric: MetricRef): SimulatedFigure {
    const { layout, sample } = this
    const { tail, field } = metric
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
