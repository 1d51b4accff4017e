// Counts the times of a class or a station into a tally: in a histogram, and against each limit that was asked for.
import { count, Histogram, HISTOGRAM_SIZE } from './histogram.js'

/** A time is a difference of readings of the clock, so it is off by up to this share of the clock. */
export const CLOCK_ROUNDING = 2 ** -46

export class TimeRecorder {
  /** Where its histogram lies in a tally, if it has one. */
  private histogram = -1
  private readonly limits: number[] = []
  /** By limit: where the count of times within it lies. */
  private readonly counters: number[] = []

  /** The histogram lies around `typical`. `place` finds room in the tally. */
  constructor(
    private readonly typical: number,
    private readonly place: (size: number) => number,
  ) {}

  addHistogram(): void {
    if (this.histogram < 0) this.histogram = this.place(HISTOGRAM_SIZE)
  }

  addLimit(limit: number): void {
    if (this.limits.includes(limit)) return
    this.limits.push(limit)
    this.counters.push(this.place(1))
  }

  record(tally: Float64Array, time: number, now: number): void {
    const { limits, counters } = this
    const least = time - CLOCK_ROUNDING * now
    if (this.histogram >= 0) count(tally, this.histogram, this.typical, least > 0 ? time : 0)
    for (let at = 0; at < limits.length; at++) tally[counters[at]] += Number(least <= limits[at])
  }

  histogramIn(tally: Float64Array): Histogram | undefined {
    if (this.histogram < 0) return undefined
    const histogram = new Histogram(
      tally.subarray(this.histogram, this.histogram + HISTOGRAM_SIZE),
      this.typical,
    )
    return histogram.total > 0 ? histogram : undefined
  }

  countWithin(tally: Float64Array, limit: number): number {
    return tally[this.counters[this.limits.indexOf(limit)]]
  }
}
