// Counts the times of a class or a station into a tally: in a histogram, and against each limit that was asked for.
import { binOf } from './histogram.js'
import { CLOCK_ROUNDING } from './kernel/calendar.js'

export class TimeRecorder {
  hasHistogram = false
  /** Where that lies in a tally. */
  histogram = 0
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
    const least = time - CLOCK_ROUNDING * now
    if (this.hasHistogram) {
      const cell = this.histogram + (least > 0 ? 2 * binOf(time * this.scale) : 0)
      tally[cell]++
      tally[cell + 1] += time
    }
    if (this.limits.length) this.countWithinLimits(tally, least)
  }

  private countWithinLimits(tally: Float64Array, time: number): void {
    const { limits, counters } = this
    for (let at = 0; at < limits.length; at++) tally[counters[at]] += Number(time <= limits[at])
  }

  countWithin(tally: Float64Array, limit: number): number {
    return tally[this.counters[this.limits.indexOf(limit)]]
  }
}
