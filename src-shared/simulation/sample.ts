// The steady batches of a run, and the errors of whatever is worked out from them.
import { addTo } from './batches.js'
import { OF_CONTROL } from './control-variates.js'
import { HISTOGRAM_SIZE, type Histogram } from './histogram.js'
import { Regression } from './regression.js'
import type { TallyLayout } from './tally.js'
import type { TimeRecorder } from './time-recorder.js'

export type Interval = [low: number, high: number]

export interface SimulatedFigure {
  value: number | null
  /** Absent while too little has been seen. */
  interval?: Interval
}

/** A percentile has no interval until this many times lie on each side of it. */
const MIN_BEYOND = 3

export class Sample {
  /** The counters of all the batches, corrected by the control variates. It has no histograms. */
  readonly total: Float64Array
  /** The uncorrected counters, without each batch in turn. */
  readonly leftOut: Float64Array[]
  private readonly regression: Regression
  private readonly plain: Regression
  private readonly histograms = new Map<TimeRecorder, Histogram>()

  constructor(
    layout: TallyLayout,
    private readonly parts: Float64Array[],
  ) {
    const counters = layout.controlled.flatMap(({ counters }) => [
      counters + OF_CONTROL.weighted,
      counters + OF_CONTROL.plain,
    ])
    this.regression = new Regression(
      parts.length,
      counters.map((at) => this.byPart((part) => part[at])),
    )
    this.plain = new Regression(parts.length)
    this.total = this.corrected(0, layout.counterCount)
    const size = layout.counterCount
    const sum = new Float64Array(size)
    for (const part of parts) addTo(sum, part)
    const cells = new Float64Array(parts.length * size)
    this.leftOut = parts.map((part, b) => {
      const rest = cells.subarray(b * size, (b + 1) * size)
      for (let at = 0; at < size; at++) rest[at] = sum[at] - part[at]
      return rest
    })
  }

  private byPart(read: (part: Float64Array, b: number) => number): Float64Array {
    const values = new Float64Array(this.parts.length)
    for (let b = 0; b < values.length; b++) values[b] = read(this.parts[b], b)
    return values
  }

  private corrected(start: number, size: number): Float64Array {
    const { parts, regression } = this
    const total = new Float64Array(size)
    parts.forEach((part, b) => addTo(total, part, parts.length * regression.weights[b], start))
    return total
  }

  /** From a figure's value in each of `leftOut` (the jackknife). Infinity if one is missing. */
  halfWidthOf(leftOut: (number | null | undefined)[], isCorrected = true): number {
    const pseudovalues = this.byPart((_, b) => (leftOut.length - 1) * (leftOut[b] ?? NaN))
    const half = (isCorrected ? this.regression : this.plain).halfWidthOf(pseudovalues)
    return half >= 0 ? half : Infinity
  }

  /** Undefined if it has no histogram, or no times. */
  histogramOf(recorder: TimeRecorder | undefined): Histogram | undefined {
    if (!recorder?.hasHistogram) return undefined
    const histogram =
      this.histograms.get(recorder) ??
      recorder.histogramOf(this.corrected(recorder.histogram, HISTOGRAM_SIZE))
    this.histograms.set(recorder, histogram)
    return histogram.total > 0 ? histogram : undefined
  }

  /** Woodruff's interval: that of the share of times below the percentile, read back through the distribution. */
  percentileOf(recorder: TimeRecorder | undefined, probability: number): SimulatedFigure {
    const histogram = this.histogramOf(recorder)
    if (!recorder || !histogram) return { value: null }
    const value = histogram.quantile(probability)
    if (histogram.total * Math.min(probability, 1 - probability) < MIN_BEYOND) return { value }
    const excesses = histogram.excessesBelow(probability, this.parts, recorder.histogram)
    const half = (this.regression.halfWidthOf(excesses) * this.parts.length) / histogram.total
    const [low] = histogram.quantileRange(probability - half)
    const [, high] = histogram.quantileRange(probability + half)
    return { value, interval: [Math.min(low, value), Math.max(high, value)] }
  }
}
