// Counts the times of a class or a station into a tally: in a histogram, and against each limit that was asked for.
import { binOf, Histogram, HISTOGRAM_SIZE } from './histogram.js'
import { CLOCK_ROUNDING } from './kernel/calendar.js'

/** The cells of a tally that a histogram takes, with its two extremes. */
export const RECORDED_SIZE = HISTOGRAM_SIZE + 2

export class TimeRecorder {
  hasHistogram = false
  /** Where that lies in a tally. */
  histogram = 0
  /** The shortest time above 0 and the longest, each moved inward by the clock's rounding. */
  private shortest = Infinity
  private longest = 0
  private readonly limits: number[] = []
  /** By limit: where the count of times within it lies. */
  private readonly counters: number[] = []
  private readonly scale: number

  /** The histogram lies around `typical`. */
  constructor(readonly typical: number) {
    this.scale = 1 / typical
  }

  addLimit(limit: number, counter: number): void {
    this.limits.push(limit)
    this.counters.push(counter)
  }

  record(tally: Float64Array, time: number, now: number): void {
    const rounding = CLOCK_ROUNDING * now
    const least = time - rounding
    if (this.hasHistogram) {
      const cell = this.histogram + (least > 0 ? 2 * binOf(time * this.scale) : 0)
      tally[cell]++
      tally[cell + 1] += time
      if (least > this.longest || (time + rounding < this.shortest && least > 0))
        this.noteExtremes(tally, time, rounding)
    }
    if (this.limits.length) this.countWithinLimits(tally, least)
  }

  /** Extremes cannot be added up, so a tally only carries each new one, after its histogram, to `takeExtremes`. */
  private noteExtremes(tally: Float64Array, time: number, rounding: number): void {
    tally[this.histogram + HISTOGRAM_SIZE] = this.shortest = Math.min(this.shortest, time + rounding)
    tally[this.histogram + HISTOGRAM_SIZE + 1] = this.longest = Math.max(this.longest, time - rounding)
  }

  /** Learns of the extremes that a replication has met, from a tally to which nothing has been added. */
  takeExtremes(tally: Float64Array): void {
    this.shortest = Math.min(this.shortest, tally[this.histogram + HISTOGRAM_SIZE] || Infinity)
    this.longest = Math.max(this.longest, tally[this.histogram + HISTOGRAM_SIZE + 1])
  }

  /** `cells` is its stretch of a sum of tallies. */
  histogramOf(cells: Float64Array): Histogram {
    return new Histogram(cells, this.typical, [this.shortest, this.longest])
  }

  private countWithinLimits(tally: Float64Array, time: number): void {
    const { limits, counters } = this
    for (let at = 0; at < limits.length; at++) tally[counters[at]] += Number(time <= limits[at])
  }

  countWithin(tally: Float64Array, limit: number): number {
    return tally[this.counters[this.limits.indexOf(limit)]]
  }
}
